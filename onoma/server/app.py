"""The HTTP service and its web page."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from onoma.bundle.version import __version__
from onoma.server.failures import EXPLAINED, explain
from onoma.server.gate import Gate, Metrics
from onoma.server.page_routes import PageRoutes
from onoma.server.routes import Routes
from onoma.server.scheduler import Scheduler
from onoma.server.served_models import ServedModels
from onoma.server.settings import ServiceSettings

_STATIC = Path(__file__).with_name("static")


def create_app(settings: ServiceSettings) -> tuple[FastAPI, Scheduler]:
    metrics, models = Metrics(), ServedModels(settings)
    scheduler = Scheduler(settings, metrics.batches.observe)
    metrics.waiting.set_function(lambda: scheduler.waiting)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        forgetting = asyncio.create_task(scheduler.forget_when_idle())
        yield
        forgetting.cancel()

    # FastAPI's own documentation pages would load scripts from outside.
    app = FastAPI(
        title="Onoma", version=__version__, lifespan=lifespan, docs_url=None, redoc_url=None
    )
    app.add_middleware(Gate, settings=settings, metrics=metrics)
    app.include_router(Routes(settings, models, scheduler).router)
    app.include_router(PageRoutes(settings, models, scheduler).router)
    app.mount("/static", StaticFiles(directory=_STATIC))
    for kind in EXPLAINED:
        app.add_exception_handler(kind, explain)

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(_STATIC / "index.html")

    @app.get("/healthz")
    async def health() -> dict[str, str]:
        return {"status": "ok"}

    @app.get("/metrics", response_class=Response)
    async def prometheus_metrics() -> Response:
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    return app, scheduler
