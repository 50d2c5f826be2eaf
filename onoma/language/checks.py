"""Check the values that callers pass in."""

from collections.abc import Iterable, Sequence

from onoma.errors import InputError

MAX_NAME_LENGTH = 200


def check_name(name: object) -> str:
    text = _check_text(name, "a name")
    if len(text.strip()) > MAX_NAME_LENGTH:
        raise InputError(
            f"a name of {len(text.strip())} characters is over the limit of {MAX_NAME_LENGTH}"
        )
    return text


def check_texts(texts: Iterable[object]) -> list[str]:
    if isinstance(texts, str):
        raise InputError("expected a list of sentences, not one string")
    return [_check_text(text, "a sentence") for text in texts]


def check_nbest(nbest: int) -> None:
    if nbest < 1:
        raise InputError(f"nbest must be 1 or more, not {nbest}")


def _check_text(text: object, what: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{what} must be text, not {type(text).__name__}")
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"{what} holds bytes that are not valid Unicode") from error
    return text


def parallel_texts(sources: Sequence[str], others: Sequence[object], what: str) -> list[str]:
    sources = check_texts(sources)
    if isinstance(others, str) or len(sources) != len(others):
        raise InputError(f"{len(sources)} source sentences need a list of as many {what}")
    return sources
