"""Present a local `datasets` data set as a table."""

from pathlib import Path

from onoma.errors import InputError
from onoma.files.extras import require_extra
from onoma.files.rows import Row, cell_of
from onoma.files.tables import Table


def read_dataset(path: Path) -> Table:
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
    return Table(data.column_names, rows, data.column_names, path=path)
