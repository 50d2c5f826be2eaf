"""`onoma rebuild`"""

import argparse
from pathlib import Path

from onoma.cli.options import Commands, add_command, add_data_dir_option, add_encoding_option
from onoma.files.output import write_lines
from onoma.training.stages import STAGES


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "rebuild", "bring bundles up to date with their recipes; repeat it to resume"
    )
    parser.add_argument(
        "bundles",
        nargs="*",
        metavar="BUNDLE",
        help="a recipe's name, such as fa-en; default: all but those that are on_demand",
    )
    add_data_dir_option(parser)
    parser.add_argument(
        "--recipes", type=Path, default=Path("train"), metavar="DIR", help="default: train"
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("models"),
        metavar="DIR",
        help="the folder of bundles; default: models",
    )
    choice = parser.add_mutually_exclusive_group()
    for flag, summary in (
        ("--stage", f"redo only this one of {', '.join(STAGES)}"),
        ("--keep", "redo all stages but this"),
    ):
        choice.add_argument(
            flag,
            action="append",
            default=[],
            choices=STAGES,
            metavar="STAGE",
            help=f"{summary}; may be repeated",
        )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--list", action="store_true", help="only print each stale stage, with the reason"
    )
    mode.add_argument(
        "--force",
        action="store_true",
        help="redo the stages even if they are up to date; leave it out to resume",
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="discard an unfinished run with other settings"
    )
    add_encoding_option(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from onoma.training.rebuild import find_targets, list_stale, rebuild

    targets = find_targets(options.bundles, options.recipes, options.output, options.data_dir)
    stages = [stage for stage in options.stage or STAGES if stage not in options.keep]
    if options.list:
        write_lines(map("\t".join, list_stale(targets, stages)), None)
    else:
        rebuild(
            targets,
            stages,
            force=options.force,
            discard_work=options.overwrite,
            encoding=options.encoding,
        )
    return 0
