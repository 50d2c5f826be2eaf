"""The routes that only the page uses. They may change with it.

The service keeps nothing between requests, so the page sends its file with each. A body is one
line of JSON, and then the file.
"""

import tempfile
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Sequence
from contextlib import aclosing, asynccontextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import msgspec
from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse

from onoma.errors import InputError
from onoma.language.countries import country_names
from onoma.language.settings import Settings, language_files, read_toml
from onoma.parallel.pool import Task
from onoma.server import page_work, work
from onoma.server.gate import EXPLAINED, status_and_detail
from onoma.server.routes import agreeing, spelling_tasks
from onoma.server.scheduler import SLICE_COST, SMALL_COST, QueueFullError, Scheduler
from onoma.server.settings import ServedModels, ServiceSettings

UPLOAD_TYPE = "application/octet-stream"
# An upload counts as so many names in the queue, however many it holds.
_ROOM_FOR_UPLOAD = 250
# All the uploads on disk may together be so many times the size of the largest allowed.
_UPLOADS_ON_DISK = 40
_LARGEST_PASTE = 5000
_COST_OF_A_BYTE = 0.01


class PageExamples(Settings, frozen=True):
    """A language's `examples.toml`: what the page offers to try."""

    names: tuple[str, ...] = ()
    match_own: tuple[str, ...] = ()
    match_english: tuple[str, ...] = ()
    """Two lists. The first name of each is to be found in the other."""
    sentence: str = ""
    translations: dict[str, str] = {}
    """Of the sentence, by their language, each with a name to repair."""


class PageRoutes:
    def __init__(
        self, settings: ServiceSettings, models: ServedModels, scheduler: Scheduler
    ) -> None:
        self._settings, self._models, self._scheduler = settings, models, scheduler
        self._bytes_on_disk = 0
        self.router = APIRouter(prefix="/page", include_in_schema=False)
        self.router.add_api_route("/setup", self.setup)
        self.router.add_api_route("/abilities", self.abilities)
        for endpoint in (self.preview, self.corrections, self.spell, self.save):
            self.router.add_api_route(f"/{endpoint.__name__}", endpoint, methods=["POST"])

    async def setup(self) -> JSONResponse:
        return JSONResponse(
            {
                "models": self._models.described(),
                "limits": asdict(self._settings.limits),
                "countries": {code: names[0] for code, names in country_names().items()},
                "has_list": self._settings.names is not None,
                "examples": _examples(),
            }
        )

    async def abilities(self, model: str) -> JSONResponse:
        task = Task(page_work.abilities, self._models.choose(model), (), 1, whole=True)
        with self._scheduler.admitted(1, task.cost):
            return JSONResponse((await self._scheduler.run([task]))[0])

    async def preview(self, request: Request, model: str) -> Response:
        (body,) = await self._once(page_work.preview, request, model)
        return Response(body, media_type="application/json")

    async def corrections(self, request: Request, model: str) -> Response:
        (body,) = await self._once(page_work.corrections, request, model)
        return Response(body, media_type="application/json")

    async def save(self, request: Request, model: str) -> Response:
        """A line of JSON with the new file's name and any notices, and then that file."""
        return Response(
            b"\n".join(await self._once(page_work.save, request, model)), media_type=UPLOAD_TYPE
        )

    async def spell(self, request: Request, model: str) -> Response:
        """Lines of JSON: the rows, and then their spellings as they come."""
        rows, how, items, consistent = await self._once(page_work.read, request, model)

        async def lines() -> AsyncIterator[bytes]:
            yield rows + b"\n"
            try:
                async with aclosing(self._spelled(how, items, consistent)) as messages:
                    async for message in messages:
                        yield msgspec.json.encode(message) + b"\n"
            except EXPLAINED as error:
                yield msgspec.json.encode({"detail": status_and_detail(error)[1]}) + b"\n"

        return StreamingResponse(lines(), media_type="application/x-ndjson")

    async def _spelled(
        self, how: work.SpellingTask, items: Sequence[Any], consistent: bool
    ) -> AsyncGenerator[dict[str, Any], None]:
        first_pass = page_work.propose if consistent else page_work.spell
        tasks = spelling_tasks(first_pass, how, items)
        cost, proposals = sum(task.cost for task in tasks), list[bytes]()
        with self._scheduler.admitted(min(len(items), _ROOM_FOR_UPLOAD), min(cost, SLICE_COST)):
            async with aclosing(self._scheduler.answers(tasks)) as slices:
                async for answers in slices:
                    proposals += answers if consistent else ()
                    results = [] if consistent else [*map(msgspec.Raw, answers)]
                    yield {"done": len(answers), "results": results}
            if consistent:
                task = agreeing(page_work.agree, (how, items), proposals, cost)
                yield {"done": 0, "results": [*map(msgspec.Raw, await self._scheduler.run([task]))]}

    async def _once(
        self, function: Callable[[Any, list[Any]], Sequence[Any]], request: Request, model: str
    ) -> list[Any]:
        """Run `function` in a worker, on the request's upload."""
        if request.headers.get("content-type") != UPLOAD_TYPE:
            raise InputError(f"an upload must be sent with the header Content-Type: {UPLOAD_TYPE}")
        name = self._models.choose(model)
        async with self._received(request) as body:
            task = Task(function, (name, body), (), _cost_of_reading(body), whole=True)
            with self._scheduler.admitted(_ROOM_FOR_UPLOAD, task.cost):
                return await self._scheduler.run([task])

    @asynccontextmanager
    async def _received(self, request: Request) -> AsyncIterator[Path]:
        """The body in a private temporary file. It takes no place in the queue while it arrives."""
        size, most = 0, _UPLOADS_ON_DISK * self._settings.limits.upload_bytes
        try:
            with tempfile.TemporaryDirectory(prefix="onoma-", ignore_cleanup_errors=True) as folder:
                with (body := Path(folder, "body")).open("wb") as stream:
                    async for chunk in request.stream():
                        if self._bytes_on_disk + len(chunk) > most:
                            raise QueueFullError
                        size += len(chunk)
                        self._bytes_on_disk += len(chunk)
                        stream.write(chunk)
                yield body
        except OSError as error:
            raise InputError(f"the service cannot hold the file: {error.strerror}") from error
        finally:
            self._bytes_on_disk -= size


def _examples() -> dict[str, Any]:
    return {
        code: msgspec.to_builtins(read_toml(path, PageExamples))
        for code, path in language_files("examples.toml").items()
    }


def _cost_of_reading(body: Path) -> float:
    """A few pasted names are small work. A compressed file may not be, however small it is."""
    size = body.stat().st_size
    is_paste = size < _LARGEST_PASTE and "\ufffd" not in body.read_text("utf-8", "replace")
    return _COST_OF_A_BYTE * size + (0 if is_paste else SMALL_COST)
