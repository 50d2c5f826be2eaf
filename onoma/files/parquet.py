"""Read and write Parquet a batch of rows at a time, and read Arrow data sets."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from onoma.errors import InputError, require_extra
from onoma.files.limits import MEGABYTE, check_expansion
from onoma.files.rows import Row, cell_of

_BATCH = 10_000
# About what Python needs for each item of a list.
_BYTES_AN_ITEM = 32
_SAFE_BYTES = 200 * MEGABYTE


def read_parquet(path: Path) -> tuple[list[str], Iterator[Row]]:
    """A struct's fields become columns, named as in `translation.ar`."""
    with _opened(path) as file:
        _check_unpacked_size(path, file)
        header = file.schema_arrow.empty_table().flatten().column_names

    def rows() -> Iterator[Row]:
        import pyarrow

        with _opened(path) as file:
            number = 0
            for batch in file.iter_batches(_BATCH):
                columns = pyarrow.Table.from_batches([batch]).flatten().columns
                for values in zip(*(column.to_pylist() for column in columns), strict=True):
                    yield Row(number := number + 1, [*map(cell_of, values)])

    return header, rows()


def read_dataset(path: Path) -> tuple[list[str], Iterator[Row]]:
    """A folder written by `save_to_disk` (its `train` split), or an Arrow file."""
    require_extra("train", f"reading {path}", ["datasets"])
    import datasets

    try:
        if path.is_dir():
            data = datasets.load_from_disk(str(path))
        else:
            data = datasets.Dataset.from_file(str(path))
    except (OSError, ValueError, datasets.exceptions.DatasetsError) as error:
        raise InputError(f"cannot read {path} as a data set: {error.__cause__ or error}") from error
    if isinstance(data, datasets.DatasetDict):
        if "train" not in data:
            raise InputError(f"{path} has no train split, only {', '.join(map(str, data))}")
        data = data["train"]
    data = data.flatten()
    rows = (Row(n, [cell_of(value) for value in row.values()]) for n, row in enumerate(data, 1))
    return data.column_names, rows


def write_parquet(
    draft: Path,
    labels: Sequence[str],
    numeric: Sequence[bool],
    rows: Iterable[Sequence[object]],
    beside: Path | None = None,
) -> None:
    """These columns, after those of the Parquet file `beside`, which keep their types.

    One that has the label of a column there takes its place.
    """
    require_extra("parquet", "writing Parquet", ["pyarrow"])
    import pyarrow
    from pyarrow.parquet import ParquetFile, ParquetWriter

    own = ParquetFile(beside) if beside else None
    fields = [
        pyarrow.field(label, pyarrow.float64() if is_number else pyarrow.string())
        for label, is_number in zip(labels, numeric, strict=True)
    ]
    kept = own.schema_arrow if own else pyarrow.schema([])
    places = [*range(len(kept))]
    for place, label in enumerate(labels, len(kept)):
        if label in kept.names:
            places[kept.names.index(label)] = place
        else:
            places.append(place)
    every, rows = [*kept, *fields], iter(rows)
    schema = pyarrow.schema([every[place] for place in places], kept.metadata)
    batches = own.iter_batches(_BATCH) if own else iter(())
    with draft.open("wb") as stream, ParquetWriter(stream, schema) as writer:
        while True:
            batch = next(batches, None)
            if not (added := list(islice(rows, _BATCH if batch is None else len(batch)))):
                break
            arrays = [
                pyarrow.array([None if row[n] == "" else row[n] for row in added], field.type)
                for n, field in enumerate(fields)
            ]
            arrays = arrays if batch is None else [*batch.columns, *arrays]
            writer.write_batch(pyarrow.record_batch([arrays[n] for n in places], schema=schema))


def _check_unpacked_size(path: Path, file: Any) -> None:
    """Parquet stores a repeated value once, so the sizes that it states can be far too small."""
    packed, size = path.stat().st_size, 0
    groups = [*map(file.metadata.row_group, range(file.metadata.num_row_groups))]
    for group in groups:
        for n, chunk in enumerate(map(group.column, range(group.num_columns))):
            fixed = chunk.num_values * max(1, file.schema.column(n).length)
            items = (chunk.num_values - group.num_rows) * _BYTES_AN_ITEM
            size += max(chunk.total_uncompressed_size, fixed, items)
    check_expansion(path, packed, size)
    size = 0
    for own in _text_sizes(path, file, groups):
        check_expansion(path, packed, size := size + own)


def _text_sizes(path: Path, file: Any, groups: Sequence[Any]) -> Iterator[int]:
    """The true bytes of the text, a few rows at a time, without ever building much of it."""
    from pyarrow.parquet import ParquetFile

    for n in range(file.metadata.num_columns):
        column, chunks = file.schema.column(n), [group.column(n) for group in groups]
        encodings = {name for chunk in chunks for name in chunk.encodings}
        if column.physical_type != "BYTE_ARRAY":
            continue
        if any(name.startswith("DELTA") for name in encodings):
            # Values may share their beginnings, but none is longer than its whole chunk.
            longest = max(chunk.total_uncompressed_size for chunk in chunks)
            batches = file.iter_batches(max(1, _SAFE_BYTES // longest), columns=[column.path])
            yield from (batch.nbytes for batch in batches)
        elif any("DICTIONARY" in name for name in encodings):
            with ParquetFile(path, read_dictionary=[column.path]) as coded:
                for batch in coded.iter_batches(_BATCH, columns=[column.path]):
                    yield sum(map(_decoded_size, batch.columns))


def _decoded_size(array: Any) -> int:
    import pyarrow.compute
    from pyarrow import types

    if types.is_dictionary(array.type):
        lengths = pyarrow.compute.binary_length(array.dictionary).take(array.indices)
        return int(pyarrow.compute.sum(lengths).as_py() or 0)
    if types.is_struct(array.type):
        return sum(map(_decoded_size, array.flatten()))
    return _decoded_size(array.values) if types.is_nested(array.type) else int(array.nbytes)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    require_extra("parquet", f"reading {path}", ["pyarrow"])
    import pyarrow
    from pyarrow.parquet import ParquetFile

    try:
        with ParquetFile(path) as file:
            yield file
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path} is not a readable Parquet file: {error}") from error
