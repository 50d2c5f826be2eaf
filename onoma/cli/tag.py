"""`onoma tag`"""

import argparse
import logging
from collections.abc import Iterator
from itertools import zip_longest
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
from onoma.errors import InputError
from onoma.files.lines import Line
from onoma.files.output import json_line, progress, write_lines
from onoma.results import TaggedText
from onoma.text.finder import in_chunks
from onoma.text.given_spans import GivenSpan, checked_spans, naming_line, read_spans

logger = logging.getLogger(__name__)

# Enough to keep several cores busy.
_CHARACTERS_AT_ONCE = 200_000


def register(commands: Commands) -> None:
    parser = add_command(commands, "tag", "find and spell the names in running text")
    parser.add_argument("texts", nargs="*", metavar="TEXT", help="a quoted sentence")
    parser.add_argument(
        "--input", type=Path, metavar="FILE", help="one sentence a line; - for standard input"
    )
    parser.add_argument(
        "--spans",
        type=Path,
        metavar="FILE",
        help="the names that your own recogniser found: JSON Lines, with or without the texts",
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
    lines = iter(progress(_with_spans(options), "sentences"))
    model, failures = load_model(options), []

    def output() -> Iterator[str]:
        for batch in in_chunks(lines, lambda own: len(own[0].text), _CHARACTERS_AT_ONCE):
            results = model.tag_batch(
                [line.text for line, _ in batch],
                nbest=options.nbest,
                threshold=options.threshold,
                spans=[spans for _, spans in batch] if options.spans else None,
            )
            for (line, _), tagged in zip(batch, results, strict=True):
                record = tagged.to_dict()
                if line.problem:
                    logger.warning("line %d: %s", line.number, line.problem)
                    failures.append(line.number)
                    record["error"] = line.problem
                yield json_line(record) if options.format == "jsonl" else _annotated(tagged)

    write_lines(output(), options.output)
    return int(bool(failures))


def _with_spans(options: argparse.Namespace) -> Iterator[tuple[Line, list[GivenSpan]]]:
    path, has_texts = options.spans, bool(options.texts or options.input)
    lines = (
        given_lines(options.texts, options.input, options.encoding) if has_texts or not path else ()
    )
    if not path:
        yield from ((line, []) for line in lines)
        return
    for line, found in zip_longest(lines, read_spans(path, options.encoding)):
        if found is None:
            if line.text.strip():
                raise InputError(f"{path} has no spans for line {line.number} of the text")
            yield line, []
            continue
        number, text, spans = found
        with naming_line(path, number):
            if line is None and text is None and spans:
                raise InputError("the spans have no text: add one, or give it with --input")
            if line is not None and text is not None and text != line.text:
                raise InputError("the text is not that of the same line of the input")
            line = line or Line(number, text or "", "")
            checked = checked_spans(line.text, spans)
        yield line, checked


def _annotated(tagged: TaggedText) -> str:
    text = tagged.text
    for name in reversed(tagged.names):
        text = f"{text[: name.end]} [{name.candidates[0].text}]{text[name.end :]}"
    return text
