"""Keep every command from writing over what it reads.

Any option whose value is a `Path` is an input, unless it is one of `_OUTPUTS`. A command that
can rewrite an input without loss sets the default `rewrites`: a function from its options to the
names of the inputs that `--output` may then replace.
"""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from onoma.bundle.hub import is_on_hub
from onoma.bundle.manifest import find_bundle
from onoma.errors import BundleError, InputError
from onoma.files.lines import STANDARD_INPUT
from onoma.files.output import Named, guard_inputs, is_inside
from onoma.jobs.file_job import model_parts

_OUTPUTS = ("output", "report", "ini")


def guard_files(options: argparse.Namespace) -> None:
    paths = list(_paths(options))
    outputs = [(f"--{name}", path) for name, path in paths if name in _OUTPUTS]
    inputs = [(name, path) for name, path in paths if name not in _OUTPUTS]
    rewritten = options.rewrites(options) if "rewrites" in options else ()
    for flag, output in outputs:
        kept = [(n, path) for n, path in inputs if flag != "--output" or n not in rewritten]
        guard_inputs([(flag, output)], ((_role(name), path) for name, path in kept))
        if getattr(options, "overwrite", False):
            _guard_folder(output, kept)
    guard_inputs(outputs, _model_parts(options))


def _paths(options: argparse.Namespace) -> Iterator[Named]:
    for name, value in vars(options).items():
        values = value if isinstance(value, list) else [value]
        yield from ((name, path) for path in values if isinstance(path, Path))
    if "input" in options and options.input is None:
        yield "input", STANDARD_INPUT


def _role(name: str) -> str:
    return f"the {name.replace('_', ' ')}"


def _guard_folder(output: Path, inputs: list[Named]) -> None:
    """With `--overwrite` a folder is replaced whole."""
    for name, path in inputs:
        if path.is_file() and is_inside(path, output):
            raise InputError(
                f"{output} holds something else besides a result, so replacing it would lose "
                f"{_role(name)}, {path}: choose another --output"
            )


def _model_parts(options: argparse.Namespace) -> Iterator[Named]:
    for model in (getattr(options, "model", None) or "", *getattr(options, "with_models", ())):
        if not is_on_hub(model):
            with suppress(BundleError):
                yield from model_parts(find_bundle(model))
