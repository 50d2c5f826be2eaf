"""Present a local `datasets` data set as a table."""

from pathlib import Path

from onoma.errors import InputError
from onoma.extras import require_extra
from onoma.text.tables import Row, Table

_READERS = {".parquet": "from_parquet", ".arrow": "from_file", ".jsonl": "from_json"}


def read_dataset(path: Path) -> Table:
    """A folder written by `save_to_disk` (its `train` split), or a Parquet, Arrow or JSONL file."""
    require_extra("train", f"reading {path}", ["datasets"])
    import datasets

    try:
        if path.is_dir():
            data = datasets.load_from_disk(str(path))
        else:
            data = getattr(datasets.Dataset, _READERS[path.suffix.lower()])(str(path))
    except (OSError, ValueError, datasets.exceptions.DatasetsError) as error:
        raise InputError(f"cannot read {path} as a data set: {error.__cause__ or error}") from error
    if isinstance(data, datasets.DatasetDict):
        if "train" not in data:
            raise InputError(f"{path} has no train split, only {', '.join(map(str, data))}")
        data = data["train"]
    data = data.flatten()
    rows = (Row(n, [_cell(value) for value in row.values()]) for n, row in enumerate(data, 1))
    return Table(data.column_names, rows, data.column_names)


def _cell(value: object) -> str:
    if isinstance(value, list):
        return "|".join(map(str, value))
    return "" if value is None else str(value)
