"""Tell a client why its request failed, without letting a name into the log."""

import logging
import traceback

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from onoma.errors import InputError
from onoma.parallel.processes import StoppedError
from onoma.server.scheduler import QueueFullError, WorkError

logger = logging.getLogger(__name__)

EXPLAINED = (InputError, RequestValidationError, QueueFullError, WorkError)


async def explain(request: Request, error: Exception) -> JSONResponse:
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
