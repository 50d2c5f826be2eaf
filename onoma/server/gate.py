"""What every request passes first: the API key, the body limit, safe headers and metrics."""

import secrets
import time

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from onoma.server.settings import ServiceSettings

_PROTECTED = ("/v1/", "/metrics")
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
        started, status, received = time.perf_counter(), 500, 0

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self._settings.limits.body_bytes:
                raise HTTPException(413, self._too_large)
            return message

        try:
            await (self._refusal(scope) or self._app)(
                scope, receive_within_limit, send_with_headers
            )
        finally:
            route = getattr(scope.get("route"), "path", "other")
            self._metrics.requests.labels(route, status).inc()
            self._metrics.seconds.labels(route).observe(time.perf_counter() - started)

    @property
    def _too_large(self) -> str:
        return f"the body is over the limit of {self._settings.limits.body_bytes} bytes"

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers, key = Headers(scope=scope), self._settings.api_key
        if key and scope["path"].startswith(_PROTECTED):
            scheme, _, token = headers.get("authorization", "").partition(" ")
            given = token if scheme.lower() == "bearer" else headers.get("x-api-key", "")
            if not secrets.compare_digest(given.encode("latin-1"), key.encode()):
                detail = "a valid API key is needed, as Authorization: Bearer KEY"
                return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})
        length = headers.get("content-length", "")
        if length.isdecimal() and int(length) > self._settings.limits.body_bytes:
            return JSONResponse({"detail": self._too_large}, 413)
        return None
