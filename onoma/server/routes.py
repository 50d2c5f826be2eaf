"""The routes under /v1."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from onoma import mt
from onoma.errors import InputError
from onoma.model.bundle import TAGGER_FOLDER, find_bundle, read_manifest
from onoma.server import schemas
from onoma.server.batcher import Batcher
from onoma.server.settings import ServiceSettings
from onoma.transliterator import Transliterator

_PROBLEMS: dict[int | str, dict[str, Any]] = {
    status: {"model": schemas.Problem, "description": description}
    for status, description in (
        (401, "The API key is missing or wrong"),
        (413, "The body is too large"),
        (422, "The request cannot be used as given"),
        (429, "The queue is full"),
    )
}


class Routes:
    def __init__(self, settings: ServiceSettings, batcher: Batcher) -> None:
        self._settings, self._batcher = settings, batcher
        self.load = cache(self._load)
        self._described = [self._describe(name) for name in settings.models]
        self.router = APIRouter(prefix="/v1", responses=_PROBLEMS)
        self.router.add_api_route("/models", self.models)
        for endpoint, response in (
            (self.transliterate, schemas.TransliterateResponse),
            (self.tag, schemas.TagResponse),
            (self.match, schemas.MatchResponse),
            (self.repair, schemas.RepairResponse),
        ):
            self.router.add_api_route(
                f"/{endpoint.__name__}", endpoint, methods=["POST"], response_model=response
            )

    async def models(self) -> JSONResponse:
        """The models that requests may name, and the service's limits."""
        return JSONResponse({"models": self._described, "limits": asdict(self._settings.limits)})

    async def transliterate(self, request: schemas.TransliterateRequest) -> JSONResponse:
        """Spell names in another script."""
        name = self._checked(request, request.names)
        origins = (
            [request.origin] * len(request.names) if request.origins is None else request.origins
        )
        if len(origins) != len(request.names):
            raise InputError(f"{len(origins)} origins were given for {len(request.names)} names")
        effort = request.effort or self._settings.models[name].effort

        def run(items: list[tuple[str, str | None]]) -> list[dict[str, Any]]:
            results = self.load(name, effort).transliterate_batch(
                [text for text, _ in items],
                origin=[origin for _, origin in items],
                nbest=request.nbest,
                explain=request.explain,
            )
            return [result.to_dict() for result in results]

        kind = ("transliterate", name, effort, request.nbest, request.explain)
        items = list(zip(request.names, origins, strict=True))
        return JSONResponse({"results": await self._batcher.submit(kind, items, run)})

    async def tag(self, request: schemas.TagRequest) -> JSONResponse:
        """Find and spell the names in running text. Offsets count Unicode code points."""
        name = self._checked(request, request.texts)

        def run(texts: list[str]) -> list[dict[str, Any]]:
            return [
                tagged.to_dict()
                for tagged in self.default(name).tag_batch(texts, nbest=request.nbest)
            ]

        return JSONResponse(
            {
                "results": await self._batcher.submit(
                    ("tag", name, request.nbest), request.texts, run
                )
            }
        )

    async def match(self, request: schemas.MatchRequest) -> JSONResponse:
        """Rank spellings by how likely each is the source's name."""
        name = self._checked(request, request.targets)

        def run(targets: list[str]) -> list[dict[str, Any]]:
            return [*map(asdict, self.default(name).match(request.source, targets))]

        return JSONResponse({"results": await self._batcher.submit(object(), request.targets, run)})

    async def repair(self, request: schemas.RepairRequest) -> JSONResponse:
        """Respell the names in translations."""
        name = self._checked(request, request.sources)

        def run(sources: list[str]) -> list[dict[str, Any]]:
            repairs = mt.repair(
                self.default(name), sources, request.translations, one_document=request.one_document
            )
            return [repair.to_dict() for repair in repairs]

        return JSONResponse({"results": await self._batcher.submit(object(), request.sources, run)})

    def default(self, name: str) -> Transliterator:
        return self.load(name, self._settings.models[name].effort)

    def _load(self, name: str, effort: str) -> Transliterator:
        return Transliterator(replace(self._settings.models[name], effort=effort))

    def _checked(self, request: schemas.Request, items: Sequence[str]) -> str:
        """The model's name. A request can only pick among those served, never name a folder."""
        models, limit = self._settings.models, self._settings.limits.items
        if len(items) > limit:
            raise InputError(f"{len(items)} items are over the limit of {limit} for one request")
        if request.model is not None and request.model not in models:
            raise InputError(f"unknown model: choose one of {', '.join(models)}")
        return request.model or next(iter(models))

    def _describe(self, name: str) -> dict[str, Any]:
        setup = self._settings.models[name]
        folder = find_bundle(setup.model)
        manifest = read_manifest(folder)
        tags = setup.tagger is not None or (folder / TAGGER_FOLDER).exists()
        return {
            "name": name,
            "source": manifest.source.code,
            "target": manifest.target.code,
            "tags": tags,
        }
