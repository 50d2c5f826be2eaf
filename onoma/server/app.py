"""The HTTP service and its web page."""

import logging
import traceback
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from onoma.errors import InputError
from onoma.model.version import __version__
from onoma.server.batcher import Batcher, QueueFullError, WorkError
from onoma.server.gate import Gate, Metrics
from onoma.server.routes import Routes
from onoma.server.settings import ServiceSettings

logger = logging.getLogger(__name__)

_STATIC = Path(__file__).with_name("static")


def create_app(settings: ServiceSettings) -> FastAPI:
    metrics = Metrics()
    batcher = Batcher(settings.limits.queue, metrics.batches.observe)
    metrics.waiting.set_function(lambda: batcher.waiting)
    routes = Routes(settings, batcher)
    routes.default(next(iter(settings.models)))

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        await batcher.close()

    # FastAPI's own documentation pages would load scripts from outside.
    app = FastAPI(
        title="Onoma", version=__version__, lifespan=lifespan, docs_url=None, redoc_url=None
    )
    app.add_middleware(Gate, settings=settings, metrics=metrics)
    app.include_router(routes.router)
    app.mount("/static", StaticFiles(directory=_STATIC))
    for kind in (InputError, RequestValidationError, QueueFullError, WorkError):
        app.add_exception_handler(kind, _explain)

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(_STATIC / "index.html")

    @app.get("/healthz")
    async def health() -> dict[str, str]:
        return {"status": "ok"}

    @app.get("/metrics", response_class=Response)
    async def prometheus_metrics() -> Response:
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    return app


async def _explain(_: Request, error: Exception) -> JSONResponse:
    if isinstance(error, QueueFullError):
        return JSONResponse({"detail": "the queue is full: try again"}, 429, {"Retry-After": "1"})
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        detail = f"{'.'.join(map(str, first['loc']))}: {first['msg'].removeprefix('Value error, ')}"
        return JSONResponse({"detail": detail.encode(errors="replace").decode()}, 422)
    cause = error.__cause__ if isinstance(error, WorkError) and error.__cause__ else error
    if isinstance(cause, InputError):
        return JSONResponse({"detail": str(cause)}, 422)
    # Where it happened, without the message, which might quote a name.
    logger.error("%s\n%s", type(cause).__name__, "".join(traceback.format_tb(cause.__traceback__)))
    return JSONResponse({"detail": f"internal error ({type(cause).__name__})"}, 500)
