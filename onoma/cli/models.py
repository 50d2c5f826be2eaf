"""`onoma models`"""

import argparse
import json
from collections.abc import Iterator, Sequence

from onoma.bundle.installed import AUTO, AUTO_LANGUAGES, installed_models
from onoma.cli.options import Commands, add_command
from onoma.results import InstalledModel


def register(commands: Commands) -> None:
    parser = add_command(commands, "models", "list the installed models, with their scores")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    models = installed_models()
    if options.format == "json":
        print(json.dumps({"models": [model.to_dict() for model in models]}, indent=1))
    else:
        print(*_lines(models), sep="\n")
    return 0


def _lines(models: Sequence[InstalledModel]) -> Iterator[str]:
    rows = [("model", "from", "to", "first spelling right, in percent, by test file")]
    for model in models:
        scores = ", ".join(f"{test} {100 * own.top_1:.1f}" for test, own in model.scores.items())
        rows.append((model.name, model.source, model.target, scores))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    if chosen := [model.name for model in models if model.target == AUTO_LANGUAGES[1]]:
        yield f"\n--model {AUTO} chooses for each name among {', '.join(chosen)}."
