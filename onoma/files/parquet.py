"""Read and write Parquet a batch of rows at a time, and read Arrow data sets."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from onoma.errors import InputError
from onoma.files.extras import require_extra
from onoma.files.limits import check_expansion
from onoma.files.rows import Row, cell_of

_BATCH = 10_000


def read_parquet(path: Path) -> tuple[list[str], Iterator[Row]]:
    """A struct's fields become columns, named as in `translation.ar`."""
    with _opened(path) as file:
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
    """These columns, after those of the Parquet file `beside`, which keep their types."""
    require_extra("parquet", "writing Parquet", ["pyarrow"])
    import pyarrow
    from pyarrow.parquet import ParquetFile, ParquetWriter

    own = ParquetFile(beside) if beside else None
    fields = [
        pyarrow.field(label, pyarrow.float64() if is_number else pyarrow.string())
        for label, is_number in zip(labels, numeric, strict=True)
    ]
    kept = own.schema_arrow if own else pyarrow.schema([])
    schema, rows = pyarrow.schema([*kept, *fields], kept.metadata), iter(rows)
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
            own_arrays = [] if batch is None else batch.columns
            writer.write_batch(pyarrow.record_batch([*own_arrays, *arrays], schema=schema))


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    require_extra("parquet", f"reading {path}", ["pyarrow"])
    import pyarrow
    from pyarrow.parquet import ParquetFile

    try:
        with ParquetFile(path) as file:
            groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
            # Repeated values take no room even unpacked, so each cell counts as a byte at least.
            size = sum(max(g.total_byte_size, g.num_rows * g.num_columns) for g in groups)
            check_expansion(path, path.stat().st_size, size)
            yield file
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path} is not a readable Parquet file: {error}") from error
