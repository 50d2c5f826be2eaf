"""`onoma standards`"""

import argparse
import json

from onoma.cli.options import Commands, add_command
from onoma.language.standards import standards


def register(commands: Commands) -> None:
    parser = add_command(commands, "standards", "list the official standards of romanization")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if options.format == "json":
        print(json.dumps({"standards": [own.to_dict() for own in standards()]}, indent=1))
        return 0
    for standard in standards():
        print(f"{standard.name}  ({', '.join(standard.languages)})")
        print(*(f"    {source}" for source in standard.sources), sep="\n")
    return 0
