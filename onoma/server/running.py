"""Run the service until it is told to stop."""

import asyncio
import signal
import socket
import sys
from collections.abc import Callable

import uvicorn

from onoma.server.app import create_app
from onoma.server.settings import ServiceSettings

# The stated time to stop is 30 seconds: work first, then its answers, then the process.
_SECONDS_FOR_WORK = 24
_SECONDS_FOR_ANSWERS = 26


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
