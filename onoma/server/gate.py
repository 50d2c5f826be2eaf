"""What every request passes first: the API key, the body limit, safe headers and metrics."""

import asyncio
import secrets
import time

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from onoma.server.settings import ServiceSettings

_PROTECTED = ("/v1/", "/page/", "/metrics")
_CLIENT_LEFT = 499
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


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
        started, exchange = time.perf_counter(), _Exchange(receive, send, self._limit(scope))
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
    """One request and its answer. The work is cancelled as soon as the client has gone."""

    def __init__(self, receive: Receive, send: Send, limit: int) -> None:
        self._receive, self._send, self._limit = receive, send, limit
        self._received, self._answered = 0, False
        self._has_body, self.status = asyncio.Event(), 500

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
        await self._has_body.wait()
        return await self._receive()

    async def _receive_body(self) -> Message:
        if self._has_body.is_set():
            return await asyncio.shield(self._leaving)
        message = await self._receive()
        self._received += len(message.get("body", b""))
        if self._received > self._limit:
            raise HTTPException(413, _too_large(self._limit))
        if not message.get("more_body"):
            self._has_body.set()
        return message

    async def _send_answer(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status = message["status"]
            MutableHeaders(scope=message).update(_HEADERS)
        else:
            self._answered = not message.get("more_body")
        await self._send(message)


def _too_large(limit: int) -> str:
    return f"the body is over the limit of {limit} bytes"
