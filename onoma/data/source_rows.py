"""One source's rows: downloaded, converted, checked and kept, so that this is done only once."""

import gzip
import hashlib
import logging
import pickle
import runpy
import sqlite3
import tempfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

import msgspec

from onoma.data import converting, entity_rows
from onoma.data.converting import Row
from onoma.data.downloads import Downloader
from onoma.data.fixed_split import Cells, Table
from onoma.data.layout import DataFile
from onoma.data.sources import Download, Source
from onoma.errors import InputError, RecipeError
from onoma.files.storage import atomic

logger = logging.getLogger(__name__)

# What a converter raises on meeting content of another form. XML errors are syntax errors.
_MALFORMED = (
    *(ValueError, LookupError, TypeError, AttributeError, EOFError, SyntaxError),
    *(sqlite3.Error, pickle.UnpicklingError, zlib.error, gzip.BadGzipFile),
)


class SourceRows:
    def __init__(
        self, converters: Path, files: Mapping[str, DataFile], cache: Path, downloader: Downloader
    ) -> None:
        self._converters, self._files = converters, files
        self._cache, self._downloader = cache, downloader

    def of(self, name: str, source: Source) -> dict[str, Table]:
        """The source's rows for each file. Raises `InputError` with the cause and what to do."""
        converter = self._converters / f"{name.replace('-', '_')}.py"
        if not source.downloads or not converter.is_file():
            raise RecipeError(f"the source {name} needs `downloads`, and a converter {converter}")
        files = {path: file for path, file in self._files.items() if name in file.sources}
        recipe = [msgspec.json.encode((source.downloads, files)), converter.read_bytes()]
        shared = (Path(str(module.__file__)).read_bytes() for module in (converting, entity_rows))
        digest = hashlib.sha256(b"".join([*recipe, *shared]))
        kept = self._cache / f"{name}-{digest.hexdigest()[:16]}.json.gz"
        try:
            return msgspec.json.decode(gzip.decompress(kept.read_bytes()), type=dict[str, Table])
        except (FileNotFoundError, msgspec.DecodeError, *_MALFORMED):
            self._cache.mkdir(parents=True, exist_ok=True)
        problems = []
        for download in source.downloads:
            try:
                tables = self._convert(name, source, download, converter, files)
            except InputError as error:
                problems.append(str(error))
                continue
            with atomic(kept) as draft:
                draft.write_bytes(gzip.compress(msgspec.json.encode(tables), compresslevel=1))
            return tables
        raise InputError("; and ".join(problems))

    def _convert(
        self,
        name: str,
        source: Source,
        download: Download,
        converter: Path,
        files: Mapping[str, DataFile],
    ) -> dict[str, Table]:
        convert = runpy.run_path(str(converter))["convert"]
        with tempfile.TemporaryDirectory(dir=self._cache, prefix=".draft-") as folder:
            self._downloader.fetch(download, Path(folder))
            try:
                tables = _tables(convert(Path(folder)), name, files)
                if (count := sum(map(len, tables.values()))) < source.least_rows:
                    raise ValueError(f"{count:,} rows, not {source.least_rows:,} or more")
            except ModuleNotFoundError as error:
                raise InputError(
                    f'its files need {error.name}: run pip install ".[data]" in the Onoma checkout'
                ) from error
            except _MALFORMED as error:
                self._downloader.forget(download)
                raise InputError(
                    f"{download} is changed or cut short ({type(error).__name__}: {error}); "
                    "the next run downloads it again"
                ) from error
        return tables


def _tables(rows: Iterable[Row], source: str, files: Mapping[str, DataFile]) -> dict[str, Table]:
    tables: dict[str, Table] = defaultdict(list)
    for path, *cells in rows:
        tables[str(path)].append(tuple(" ".join(str(cell).split()) for cell in cells))
    return {path: _merged(tables[path], source, file) for path, file in files.items()}


def _merged(rows: Table, source: str, file: DataFile) -> Table:
    """Without repeats, whose counts add up, and without rows that lack a name."""
    if file.verbatim:
        return rows
    rows = [row for row in rows if all(row[:2])]
    if file.columns[-2:] == ("count", "provenance"):
        counts: Counter[Cells] = Counter()
        for row in rows:
            counts[row[:-1]] += int(row[-1])
        rows = [(*cells, str(count)) for cells, count in counts.items()]
    filled = (source,) if file.columns[-1:] == ("provenance",) else ()
    return [row + filled * (len(row) < len(file.columns)) for row in dict.fromkeys(rows)]
