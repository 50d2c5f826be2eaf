"""`onoma serve`"""

import argparse
import logging
import os
import socket
from dataclasses import replace
from ipaddress import ip_address
from pathlib import Path

from onoma.bundle.hub import is_on_hub, repository_of
from onoma.bundle.installed import AUTO
from onoma.bundle.manifest import lasting_name, shipped_bundles
from onoma.cli.options import Commands, add_command, add_model_options, load_model, positive_int
from onoma.errors import InputError, require_extra
from onoma.server.settings import Limits, ServedList, ServiceSettings
from onoma.spelling.model import Setup
from onoma.transliterator import loaded_of

logger = logging.getLogger(__name__)

KEY_VARIABLE = "ONOMA_API_KEY"


def register(commands: Commands) -> None:
    parser = add_command(commands, "serve", "run the HTTP service and its web page")
    parser.epilog = f"Set {KEY_VARIABLE} to require that key of every client."
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
    parser.add_argument(
        "--port", type=int, default=8000, metavar="N", help="default: 8000; 0 picks a free one"
    )
    parser.add_argument(
        "--also",
        type=lambda model: model if is_on_hub(model) else Path(model),
        action="append",
        default=[],
        metavar="DIR",
        help="serve this bundle too, under its folder's or repository's name; may be repeated",
    )
    parser.add_argument("--list", type=Path, metavar="FILE", help="names for /v1/search to search")
    parser.add_argument(
        "--column", action="append", default=[], metavar="NAME", help="the list's column of names"
    )
    limits = Limits()
    for flag, default, summary in (
        ("--max-body", limits.body_bytes, "bytes in a request"),
        ("--max-items", limits.items, "names or sentences in a request"),
        ("--max-queue", limits.queue, "names or sentences waiting"),
        ("--max-upload", limits.upload_bytes, "bytes in a file for the page"),
        ("--max-stall", limits.stall_seconds, "seconds that a client may pause in a request"),
    ):
        parser.add_argument(
            flag,
            type=positive_int,
            default=default,
            metavar="N",
            help=f"{summary}; default: {default}",
        )
    add_model_options(parser, tagger=True)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    require_extra("serve", "the service", ("fastapi", "uvicorn", "prometheus_client"))
    from onoma.server.app import serve

    if options.column and not options.list:
        raise InputError("--column needs --list")
    names = options.list and ServedList(options.list, tuple(options.column), options.encoding)
    limits = Limits(
        options.max_body,
        options.max_items,
        options.max_queue,
        options.max_upload,
        stall_seconds=options.max_stall,
    )
    settings = ServiceSettings(_models(options), limits, os.environ.get(KEY_VARIABLE, ""), names)
    with _listen(options.host, options.port) as listener:
        host, port = listener.getsockname()[:2]
        if not settings.api_key and not ip_address(host).is_loopback:
            logger.warning(
                "anyone who can reach %s may use the service: set %s", host, KEY_VARIABLE
            )
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        serve(settings, listener, lambda: logger.info("serving at %s", address))
    return 0


def _models(options: argparse.Namespace) -> dict[str, Setup]:
    """The user's glossary, lexicon, engine and tagger belong to the default model alone."""
    plain = Setup("", options.effort, threads=options.threads)
    models = {_served_name(options.model): loaded_of(load_model(options)).setup}
    for model in (*options.also, *options.with_models):
        setup = replace(plain, model=lasting_name(model))
        if models.setdefault(name := _served_name(model), setup) != setup:
            raise InputError(f"two models would be served as {name}: rename a folder")
    named = (*shipped_bundles(), AUTO)
    return models | {name: replace(plain, model=name) for name in named if name not in models}


def _served_name(model: str | Path) -> str:
    return Path(repository_of(str(model)) or Path(model).resolve()).name


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        raise InputError(
            f"cannot listen on {host} port {port}: {getattr(error, 'strerror', error)}"
        ) from error
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
