"""`onoma tag`"""

import argparse
import logging
from collections.abc import Iterator
from pathlib import Path

from onoma.cli.options import (
    Commands,
    add_command,
    add_model_options,
    add_output_option,
    given_lines,
    load_model,
    positive_float,
    positive_int,
)
from onoma.files.output import json_line, progress, write_lines
from onoma.results import TaggedText
from onoma.text.finder import in_chunks

logger = logging.getLogger(__name__)

# Enough to keep several cores busy.
_CHARACTERS_AT_ONCE = 200_000


def register(commands: Commands) -> None:
    parser = add_command(commands, "tag", "find and spell the names in running text")
    parser.add_argument("texts", nargs="*", metavar="TEXT", help="a quoted sentence")
    parser.add_argument(
        "--input", type=Path, metavar="FILE", help="one sentence a line; - for standard input"
    )
    add_output_option(parser)
    parser.add_argument(
        "--format",
        choices=("jsonl", "text"),
        default="jsonl",
        help="text puts each spelling after its name",
    )
    parser.add_argument("--nbest", type=positive_int, default=5, metavar="N", help="default: 5")
    parser.add_argument(
        "--threshold",
        type=positive_float,
        metavar="P",
        help="the least probability; default: the tagger's own",
    )
    add_model_options(parser, tagger=True)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    lines = iter(progress(given_lines(options.texts, options.input, options.encoding), "sentences"))
    model, failures = load_model(options), []

    def output() -> Iterator[str]:
        for batch in in_chunks(lines, lambda line: len(line.text), _CHARACTERS_AT_ONCE):
            texts = [line.text for line in batch]
            results = model.tag_batch(texts, nbest=options.nbest, threshold=options.threshold)
            for line, tagged in zip(batch, results, strict=True):
                record = tagged.to_dict()
                if line.problem:
                    logger.warning("line %d: %s", line.number, line.problem)
                    failures.append(line.number)
                    record["error"] = line.problem
                yield json_line(record) if options.format == "jsonl" else _annotated(tagged)

    write_lines(output(), options.output)
    return int(bool(failures))


def _annotated(tagged: TaggedText) -> str:
    text = tagged.text
    for name in reversed(tagged.names):
        text = f"{text[: name.end]} [{name.candidates[0].text}]{text[name.end :]}"
    return text
