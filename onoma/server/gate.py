"""What every request passes: the API key, the limits on its body, metrics, and why it failed."""

import asyncio
import logging
import secrets
import time
import traceback

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from onoma.errors import InputError
from onoma.parallel.processes import StoppedError
from onoma.server.scheduler import QueueFullError, WorkError
from onoma.server.settings import ServiceSettings

_PROTECTED = ("/v1/", "/page/", "/metrics")
# The status that proxies log when a client leaves unanswered. It appears only in the metrics.
_CLIENT_LEFT = 499
_LEAST_BYTES_A_SECOND = 1000
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


logger = logging.getLogger(__name__)

EXPLAINED = (InputError, RequestValidationError, QueueFullError, WorkError)


class Metrics:
    """Counts and times only: no label ever holds what a user sent."""

    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        self.requests = Counter(
            "onoma_requests", "Requests answered", ["route", "status"], registry=registry
        )
        self.seconds = Histogram(
            "onoma_request_seconds", "Time to answer", ["route"], registry=registry
        )
        self.batches = Histogram(
            "onoma_batch_items",
            "Items run together",
            buckets=(1, 4, 16, 64, 256, 1024),
            registry=registry,
        )
        self.waiting = Gauge("onoma_waiting_items", "Items in the queue", registry=registry)


class Gate:
    def __init__(self, app: ASGIApp, settings: ServiceSettings, metrics: Metrics) -> None:
        self._app, self._settings, self._metrics = app, settings, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started = time.perf_counter()
        exchange = _Exchange(receive, send, self._limit(scope), self._settings.limits.stall_seconds)
        try:
            await exchange.answer_with(self._refusal(scope) or self._app, scope)
        finally:
            route = getattr(scope.get("route"), "path", "other")
            self._metrics.requests.labels(route, exchange.status).inc()
            self._metrics.seconds.labels(route).observe(time.perf_counter() - started)

    def _limit(self, scope: Scope) -> int:
        """The page sends a file, and as much again for the spellings that go into it."""
        limits = self._settings.limits
        return 2 * limits.upload_bytes if scope["path"].startswith("/page/") else limits.body_bytes

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers, key = Headers(scope=scope), self._settings.api_key
        if key and scope["path"].startswith(_PROTECTED):
            scheme, _, token = headers.get("authorization", "").partition(" ")
            given = token if scheme.lower() == "bearer" else headers.get("x-api-key", "")
            if not secrets.compare_digest(given.encode("latin-1"), key.encode()):
                detail = "a valid API key is needed, as Authorization: Bearer KEY"
                return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})
        length = headers.get("content-length", "")
        if length.isdecimal() and int(length) > self._limit(scope):
            return JSONResponse({"detail": _too_large(self._limit(scope))}, 413)
        return None


class _Exchange:
    """One request and its answer. The work is cancelled once the client has gone or stalled."""

    def __init__(self, receive: Receive, send: Send, most_bytes: int, patience: float) -> None:
        """`patience` is the seconds for which the client may send nothing, or read nothing."""
        self._receive, self._send = receive, send
        self._most_bytes, self._patience = most_bytes, patience
        self._received, self._answered, self.status = 0, False, 500
        self._has_body, self._loop = asyncio.Event(), asyncio.get_running_loop()
        self._body_deadline = self._loop.time() + patience

    async def answer_with(self, app: ASGIApp, scope: Scope) -> None:
        answering = asyncio.ensure_future(app(scope, self._receive_body, self._send_answer))
        self._leaving = asyncio.create_task(self._client_leaves())
        try:
            await asyncio.wait([answering, self._leaving], return_when=asyncio.FIRST_COMPLETED)
            if not answering.done() and not self._answered:
                self.status = _CLIENT_LEFT
                answering.cancel()
                await asyncio.wait([answering])
            else:
                await answering
        except ClientDisconnect:
            self.status = _CLIENT_LEFT
        finally:
            answering.cancel()
            self._leaving.cancel()

    async def _client_leaves(self) -> Message:
        """After the body, the only message that can still come is the disconnection."""
        await self._has_body.wait()
        return await self._receive()

    async def _receive_body(self) -> Message:
        if self._has_body.is_set():
            return await asyncio.shield(self._leaving)
        try:
            async with asyncio.timeout_at(self._body_deadline):
                message = await self._receive()
        except TimeoutError:
            detail = "the body stopped arriving before its end: send it again"
            raise HTTPException(408, detail, {"Connection": "close"}) from None
        size = len(message.get("body", b""))
        self._received += size
        # Bytes buy time in proportion, so a trickle cannot keep a request open for ever.
        self._body_deadline = min(
            self._body_deadline + size / _LEAST_BYTES_A_SECOND, self._loop.time() + self._patience
        )
        if self._received > self._most_bytes:
            raise HTTPException(413, _too_large(self._most_bytes))
        if not message.get("more_body"):
            self._has_body.set()
        return message

    async def _send_answer(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status = message["status"]
            MutableHeaders(scope=message).update(_HEADERS)
        is_last = message["type"] == "http.response.body" and not message.get("more_body")
        self._answered = is_last
        # A streamed answer holds its place in the queue for as long as nobody reads it.
        giving_up = self._loop.call_later(self._patience, self._leaving.cancel)
        try:
            await self._send(message)
        finally:
            giving_up.cancel()


def _too_large(limit: int) -> str:
    return f"the body is over the limit of {limit} bytes"


async def explain(request: Request, error: Exception) -> JSONResponse:
    """Tell a client why its request failed, without letting a name into the log."""
    status, detail = status_and_detail(error)
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if isinstance(error, RequestValidationError) and not media_type.endswith(("/json", "+json")):
        detail = "the body must be JSON, sent with the header Content-Type: application/json"
    headers = {"Retry-After": "1"} if status in (429, 503) else None
    return JSONResponse({"detail": detail.encode(errors="replace").decode()}, status, headers)


def status_and_detail(error: Exception) -> tuple[int, str]:
    if isinstance(error, QueueFullError):
        return 429, "the queue is full: try again"
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        return 422, f"{place}: {first['msg'].removeprefix('Value error, ')}"
    cause = error.__cause__ if isinstance(error, WorkError) and error.__cause__ else error
    if isinstance(cause, InputError):
        return 422, str(cause)
    if isinstance(cause, StoppedError):
        return 503, "the service is stopping: try again"
    # Where it happened, without the message, which might quote a name.
    where = getattr(cause, "__notes__", None) or traceback.format_tb(cause.__traceback__)
    logger.error("%s\n%s", type(cause).__name__, "".join(where))
    return 500, f"internal error ({type(cause).__name__})"
