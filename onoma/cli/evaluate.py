"""`onoma evaluate`"""

import argparse
import json
from pathlib import Path

from onoma.cli.options import Commands, add_command, add_model_options, load_model
from onoma.evaluation.runner import evaluate


def register(commands: Commands) -> None:
    parser = add_command(commands, "evaluate", "score a model on a test file")
    parser.add_argument(
        "test_file",
        type=Path,
        metavar="TEST_FILE",
        help="TSV of source and references, or NEWS XML",
    )
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--ignore-origin",
        action="store_true",
        help="do not use the file's origin or country column",
    )
    parser.add_argument(
        "--hypotheses",
        type=Path,
        metavar="FILE",
        help="score this ranked output instead of the model's",
    )
    add_model_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    report = evaluate(
        load_model(options),
        options.test_file,
        use_origin=not options.ignore_origin,
        hypotheses=options.hypotheses,
        encoding=options.encoding,
    )
    print(json.dumps(report.to_dict(), indent=1) if options.format == "json" else report)
    return 0
