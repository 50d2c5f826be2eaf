"""Fetch a bundle from the Hugging Face Hub, into the cache of `huggingface_hub`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from onoma.errors import BundleError, require_extra

HUB = "hf://"
_ADDRESS = re.compile(rf"{HUB}(?P<repository>[\w.-]+/[\w.-]+)(@(?P<revision>[^\s@]+))?", re.ASCII)


def is_on_hub(model: object) -> bool:
    return isinstance(model, str) and model.startswith(HUB)


def repository_of(model: str) -> str:
    """`OWNER/NAME`, or nothing for any other model."""
    return address["repository"] if (address := _ADDRESS.fullmatch(model)) else ""


def pinned(model: str, folder: Path) -> str:
    """The address of the commit that this folder holds, which its name is."""
    return f"{HUB}{repository_of(model)}@{folder.name}"


@cache
def download_bundle(model: str, manifest: str, parts: Sequence[str]) -> Path:
    """The `manifest` and the `parts`, and no other file. A process sees one commit of a branch."""
    address = _ADDRESS.fullmatch(model)
    if not address or ".." in model:
        raise BundleError(f"{model!r} is no address on the Hub: write {HUB}OWNER/NAME[@REVISION]")
    require_extra("hub", f"loading {model}", ("huggingface_hub",))
    from huggingface_hub import hf_hub_download, snapshot_download

    repository, revision = address["repository"], address["revision"]
    with _explained(model, manifest):
        # The manifest goes first, so that some other kind of model is refused before its weights.
        first = Path(hf_hub_download(repository, manifest, revision=revision, library_name="onoma"))
        folder = snapshot_download(
            repository,
            revision=first.parent.name,
            allow_patterns=[manifest, *parts],
            library_name="onoma",
        )
    return Path(folder)


@contextmanager
def _explained(model: str, manifest: str) -> Iterator[None]:
    from huggingface_hub import constants, errors

    try:
        yield
    except errors.GatedRepoError as error:
        cause = "is gated: ask for access on its page, and run hf auth login"
        raise BundleError(f"{model} {cause}") from error
    except errors.RepositoryNotFoundError as error:
        cause = "does not exist, or is private: check its name, or run hf auth login"
        raise BundleError(f"{model} {cause}") from error
    except errors.RevisionNotFoundError as error:
        raise BundleError(f"{model}: the repository has no such revision") from error
    except errors.RemoteEntryNotFoundError as error:
        raise BundleError(f"{model} is not an Onoma bundle: it has no {manifest}") from error
    except errors.LocalEntryNotFoundError as error:
        cause = f"{constants.ENDPOINT} cannot be reached ({_first_line(error.__cause__ or error)})"
        cause = "HF_HUB_OFFLINE is set" if constants.HF_HUB_OFFLINE else cause
        raise BundleError(f"{model} is not in the cache, and {cause}") from error
    # The library passes on the errors of its HTTP client, which differs between its releases.
    except Exception as error:
        raise BundleError(f"cannot download {model}: {_first_line(error)}") from error


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__
