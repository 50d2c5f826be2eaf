"""The HTTP service and its web page: put them together, and run them until told to stop."""

import asyncio
import signal
import socket
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from onoma.bundle.version import __version__
from onoma.server.gate import EXPLAINED, Gate, Metrics, explain
from onoma.server.page_routes import PageRoutes
from onoma.server.routes import Routes
from onoma.server.scheduler import Scheduler
from onoma.server.settings import ServedModels, ServiceSettings

_STATIC = Path(__file__).with_name("static")


# The service promises to exit within 30 seconds of a signal. Work is stopped first, which leaves
# time to tell its clients.
_SECONDS_FOR_WORK = 24
_SECONDS_FOR_ANSWERS = 26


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


def serve(settings: ServiceSettings, listener: socket.socket, on_ready: Callable[[], None]) -> None:
    app, scheduler = create_app(settings)

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await scheduler.start()
            await super().startup(sockets)
            on_ready()

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            asyncio.get_running_loop().call_later(_SECONDS_FOR_WORK, scheduler.close)
            await super().shutdown(sockets)

        def handle_exit(self, sig: int, frame: object) -> None:
            if not self.started:
                raise SystemExit(0)
            super().handle_exit(sig, None)

    # No access log: a client may put a name in a URL.
    config = uvicorn.Config(
        app,
        access_log=False,
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=_SECONDS_FOR_ANSWERS,
    )
    # Uvicorn raises the signal again once it has finished; that should be a normal exit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        Server(config).run([listener])
    finally:
        scheduler.close()
