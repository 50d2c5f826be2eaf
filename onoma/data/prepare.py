"""`onoma data prepare`: from the catalogue's sources to the files that the recipes read."""

import gzip
import logging
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from onoma.data.downloads import GITHUB_FILES, Downloader
from onoma.data.fixed_split import Cells, Table, held_out_files, take_held_out, without_names_of
from onoma.data.layout import FolderLayout, HeldOut, Prepared, PreparedFile
from onoma.data.source_rows import SourceRows
from onoma.data.sources import Catalogue, Source, shipped_catalogue
from onoma.errors import InputError
from onoma.files.storage import atomic
from onoma.language.settings import read_toml

logger = logging.getLogger(__name__)


def prepare_data(
    output: Path,
    pairs: Sequence[str] = (),
    *,
    without: Collection[str] = (),
    catalogue: Path | None = None,
    github_url: str | None = None,
) -> dict[str, PreparedFile]:
    """Download, check and convert the sources of these pairs, and write a data folder.

    Args:
        output: The data folder. Its `downloads` and `.cache` make a second run quick.
        pairs: Such as `ar-en`. With none, all are prepared.
        without: Sources to leave out.
        catalogue: A `sources.toml`, with `files.toml` and `converters` beside it.
        github_url: Where files of GitHub are served, as `URL/owner/name/commit/path`.

    Returns:
        Each file of these pairs, with its rows from each source.

    Raises:
        InputError: A pair or source is unknown, or the folder holds files of another origin. Also
            if a source failed, after the files have been written from all the others.
    """
    catalogue = catalogue or shipped_catalogue()
    sources = read_toml(catalogue, Catalogue).sources
    layout = read_toml(catalogue.with_name("files.toml"), FolderLayout)
    _require_known("pair", pairs, layout.groups)
    _require_known("source", without, sources)
    prefixes = tuple(prefix for pair in pairs or layout.groups for prefix in layout.groups[pair])
    files = {path: file for path, file in layout.files.items() if path.startswith(prefixes)}
    # A file is kept apart from its dev and test names whichever pair asks for it.
    files |= {path: layout.files[path] for file in files.values() for path in file.apart_from}
    plans = [plan for plan in layout.held_out if files.keys() >= set(plan.among)]
    downloader = Downloader(output / "downloads", github_url or GITHUB_FILES)
    paths = [*files, *(path for plan in plans for path in held_out_files(plan))]
    record = _claim(output, paths)

    rows = SourceRows(
        catalogue.with_name("converters"), layout.files, output / ".cache", downloader
    )
    needed = dict.fromkeys(name for file in files.values() for name in file.sources)
    _require_known("source", needed, sources)
    found, failed = _gather({name: sources[name] for name in needed}, rows, without)
    for name, source in sources.items():
        if source.use != "any" and name not in needed:
            logger.info("left out %s: %s", name, source.use)

    logger.info("holding names out, and writing the files")
    tables = {
        path: [row for name in file.sources if name in found for row in found[name][path]]
        for path, file in files.items()
    }
    for path, file in files.items():
        if file.apart_from:
            tables[path] = without_names_of(tables[path], {p: tables[p] for p in file.apart_from})
    for plan in plans:
        _write_held_out(output, plan, tables, record, found)
    for path, file in files.items():
        _write(output / path, file.columns, tables[path])
        counts = Counter(
            row[-1] if len(file.sources) > 1 else file.sources[0] for row in tables[path]
        )
        record.files[path] = PreparedFile(dict(counts), [s for s in file.sources if s not in found])
    record.credits |= {name: str(sources[name]) for name in found}
    record.save(output)
    prepared = {path: record.files[path] for path in sorted(paths)}
    for path, state in prepared.items():
        size = f"{sum(state.rows.values()):,} rows" if state.rows else "not written"
        lacks = f", without {', '.join(state.lacks)}" if state.lacks else ""
        logger.info("%s: %s%s", path, size, lacks)
    if failed:
        raise InputError(
            f"could not prepare {', '.join(failed)}, for the reasons above. The other sources are "
            f"kept in {output}, which can be trained on as it is. Repeat the command to try again, "
            f"or add: --without {','.join([*without, *failed])}"
        )
    return prepared


def _require_known(kind: str, names: Iterable[str], known: Collection[str]) -> None:
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"unknown {kind} {unknown[0]!r}: choose among {', '.join(known)}")


def _claim(output: Path, paths: Sequence[str]) -> Prepared:
    """The folder's record, with these files in it, so that a run that is killed still owns them."""
    record = Prepared.load(output) or Prepared()
    if foreign := [path for path in paths if path not in record.files and (output / path).exists()]:
        raise InputError(
            f"{output / foreign[0]} was not written by this command: choose another --output"
        )
    record.files = {path: PreparedFile() for path in paths} | record.files
    try:
        output.mkdir(parents=True, exist_ok=True)
        record.save(output)
    except OSError as error:
        raise InputError(
            f"cannot write to {output}: {error.strerror}; choose another --output"
        ) from error
    return record


def _gather(
    sources: dict[str, Source], rows: SourceRows, without: Collection[str]
) -> tuple[dict[str, dict[str, Table]], list[str]]:
    """The tables of each source that could be had, and the names of those that failed."""
    found, failed = {}, []
    for number, (name, source) in enumerate(sources.items(), 1):
        step = f"[{number}/{len(sources)}] {name}"
        if name in without or source.use != "any":
            logger.info("%s: left out, as %s", step, "asked" if name in without else source.use)
            continue
        logger.info("%s: %s", step, source)
        try:
            found[name] = rows.of(name, source)
        except (InputError, OSError) as error:
            logger.warning("  %s failed: %s", name, error)
            failed.append(name)
    return found, failed


def _write_held_out(
    output: Path, plan: HeldOut, tables: dict[str, Table], record: Prepared, found: Collection[str]
) -> None:
    for path, (columns, rows) in take_held_out(plan, tables).items():
        _write(output / path, columns, rows)
        record.files[path] = PreparedFile(
            {plan.source: len(rows)} if rows else {}, [] if plan.source in found else [plan.source]
        )


def _write(path: Path, columns: Cells, rows: Table) -> None:
    """The same rows give the same bytes, so that a run that uses the file can still resume."""
    if not rows:
        path.unlink(missing_ok=True)
        return
    if columns:
        rows = [columns, *(tuple(map(_quoted, row)) for row in rows)]
    content = "".join("\t".join(row) + "\n" for row in rows).encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic(path) as draft:
        draft.write_bytes(gzip.compress(content, 4, mtime=0) if path.suffix == ".gz" else content)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if cell.startswith('"') else cell
