"""The routes under /v1."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse, StreamingResponse

from onoma.errors import InputError
from onoma.language.standards import standards
from onoma.parallel.pool import Task
from onoma.server import schemas, work
from onoma.server.scheduler import SMALL_COST, Scheduler, sliced
from onoma.server.settings import ServedModels, ServiceSettings
from onoma.text.given_spans import texts_to_tag

_JSON = "application/json"
# The scheduler shares the workers by estimated cost. One unit is the time that it takes to spell
# one character of a name. A sentence costs less for each character, as few of its words are names.
_COST_OF_ANY_NAME = 2
_COST_IN_SENTENCES = 0.5
_COST_IN_MATCHING = 0.5
_COST_OF_GROUPING = 2
# A search scores at least so many of the list's names for each query.
_FEWEST_SCORED = 24
_COST_OF_AGREEING = 0.1
_PROBLEMS: dict[int | str, dict[str, Any]] = {
    status: {"model": schemas.Problem, "description": description}
    for status, description in (
        (401, "The API key is missing or wrong"),
        (408, "The body stopped arriving"),
        (413, "The body is too large"),
        (422, "The request cannot be used as given"),
        (429, "The queue is full"),
        (503, "The service is stopping"),
    )
}


class Routes:
    def __init__(
        self, settings: ServiceSettings, models: ServedModels, scheduler: Scheduler
    ) -> None:
        self._settings, self._models, self._scheduler = settings, models, scheduler
        self.router = APIRouter(prefix="/v1", responses=_PROBLEMS)
        self.router.add_api_route("/models", self.models)
        self.router.add_api_route("/standards", self.standards)
        for endpoint, response in (
            (self.transliterate, schemas.TransliterateResponse),
            (self.tag, schemas.TagResponse),
            (self.match, schemas.MatchResponse),
            (self.search, schemas.SearchResponse),
            (self.duplicates, schemas.DuplicatesResponse),
            (self.repair, schemas.RepairResponse),
        ):
            self.router.add_api_route(
                f"/{endpoint.__name__}", endpoint, methods=["POST"], response_model=response
            )

    async def models(self) -> JSONResponse:
        """The models that requests may name, and the service's limits."""
        limits = asdict(self._settings.limits)
        return JSONResponse({"models": self._models.described(), "limits": limits})

    async def standards(self) -> JSONResponse:
        """The official standards that requests may name, with their languages and sources."""
        return JSONResponse({"standards": [own.to_dict() for own in standards()]})

    async def transliterate(self, request: schemas.TransliterateRequest) -> Response:
        """Spell names in another script."""
        name = self._checked(request, request.names)
        origins = (
            [request.origin] * len(request.names) if request.origins is None else request.origins
        )
        if len(origins) != len(request.names):
            raise InputError(f"{len(origins)} origins were given for {len(request.names)} names")
        asked = request.model_dump(include={"nbest", "explain", "kind", "style", "standard"})
        options = self._models.options(name, **asked)
        if consistent := request.consistent:
            options = options._replace(pieces=True, one_article=True)
        how = work.SpellingTask(name, request.effort, options)
        items = [(text, code or "") for text, code in zip(request.names, origins, strict=True)]
        tasks = spelling_tasks(work.propose if consistent else work.transliterate, how, items)
        cost = sum(task.cost for task in tasks)
        with self._scheduler.admitted(len(items), cost):
            answers = await self._scheduler.run(tasks)
            if consistent:
                answers = await self._scheduler.run([agreeing(work.agree, how, answers, cost)])
        return _results(answers, self._models.notices(name, items, options.standard))

    async def tag(self, request: schemas.TagRequest) -> Response:
        """Find and spell the names in running text. Offsets count Unicode code points."""
        settings = self._checked(request, request.texts), request.nbest
        costs = [1 + _COST_IN_SENTENCES * len(text) for text in request.texts]
        spans = request.model_dump(include={"spans"})["spans"]
        items = texts_to_tag(request.texts, spans)
        answers = await self._run(sliced(work.tag, settings, items, costs))
        return _results(answers, self._models.text_notices(settings[0], request.texts))

    async def match(self, request: schemas.MatchRequest) -> Response:
        """Rank spellings by how likely each is the source's name."""
        name = self._checked(request, request.targets)
        settings = name, request.source, request.explain, request.kind
        words = max(1, len(request.source.split()) / 3)
        cost = len(request.source) + _COST_IN_MATCHING * words * _length(request.targets)
        (body,) = await self._run([Task(work.match, settings, request.targets, cost, whole=True)])
        return Response(body, media_type=_JSON)

    async def search(self, request: schemas.SearchRequest) -> Response:
        """Find each query in a list: the one sent, or the one that the service was started with."""
        name = self._checked(request, request.queries)
        how = work.SearchTask(
            name, request.nbest, request.threshold, request.explain, request.names, request.kind
        )
        scored = max(_FEWEST_SCORED, 2 * request.nbest)
        scored = scored if request.names is None else min(scored, len(request.names))
        costs = [len(query) * (1 + _COST_IN_MATCHING * scored) for query in request.queries]
        if request.names is not None:
            cost = sum(costs) + _COST_IN_MATCHING * _length(request.names)
            return _results(await self._run([Task(work.search, how, request.queries, cost, True)]))
        if self._settings.names is None or name != self._settings.default_model:
            raise InputError("send the list as names: this service has no --list for that model")
        tasks = sliced(work.search, how, request.queries, costs, SMALL_COST)
        return _results(await self._run(tasks, listed=True))

    async def duplicates(self, request: schemas.DuplicatesRequest) -> Response:
        """Group the names of a list that may be the same."""
        settings = self._checked(request, request.names), request.threshold, request.kind
        cost = _COST_OF_GROUPING * _length(request.names)
        (body,) = await self._run([Task(work.duplicates, settings, request.names, cost, True)])
        return Response(body, media_type=_JSON)

    async def repair(self, request: schemas.RepairRequest) -> Response:
        """Respell the names in translations."""
        name = self._checked(request, request.sources)
        settings = name, request.translations, request.one_document
        # A name gets one spelling throughout, so the sentences cannot be sliced.
        cost = _COST_IN_SENTENCES * _length([*request.sources, *request.translations])
        answers = await self._run([Task(work.repair, settings, request.sources, cost, True)])
        return _results(
            answers, self._models.text_notices(name, request.sources, request.translations)
        )

    async def _run(self, tasks: Sequence[Task], *, listed: bool = False) -> list[bytes]:
        items, cost = sum(len(task.items) for task in tasks), sum(task.cost for task in tasks)
        with self._scheduler.admitted(items, cost):
            return await self._scheduler.run(tasks, listed=listed)

    def _checked(self, request: schemas.Request, items: Sequence[str]) -> str:
        """The name of the model to use, if the request is within the limit."""
        if len(items) > (limit := self._settings.limits.items):
            raise InputError(f"{len(items)} items are over the limit of {limit} for one request")
        return self._models.choose(request.model)


def spelling_tasks(function: Any, how: work.SpellingTask, items: Sequence[Any]) -> list[Task]:
    weight = 1 + how.options.explain * how.options.nbest / 10
    costs = [weight * (_COST_OF_ANY_NAME + len(item[0])) for item in items]
    return sliced(function, how, items, costs)


def agreeing(function: Any, settings: object, proposals: Sequence[bytes], cost: float) -> Task:
    """The task that gives each word one spelling, from `proposals` that cost so much to make."""
    own = cost if cost <= SMALL_COST else SMALL_COST + _COST_OF_AGREEING * cost
    return Task(function, settings, proposals, own, whole=True)


def _length(texts: Sequence[str]) -> int:
    return sum(map(len, texts)) + len(texts)


def _results(answers: Sequence[bytes], notices: Sequence[str] = ()) -> Response:
    if any(map(work.is_packed, answers)):
        return StreamingResponse(work.results_body(answers, notices), media_type=_JSON)
    return Response(b"".join(work.results_body(answers, notices)), media_type=_JSON)
