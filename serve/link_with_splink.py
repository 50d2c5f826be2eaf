"""Link two tables of people by their names and dates of birth, with Splink.

pip install "splink>=5" pandas
python serve/link_with_splink.py customers.csv watchlist.csv

Each file has the columns id, name and born. Onoma gives the keys to block by and the names' score,
and Splink weighs that against the dates. Its weights are set by hand here. With real tables, let
Splink estimate them.
"""

import argparse
import csv
from pathlib import Path

import duckdb
import pandas as pd
from splink import DuckDBAPI, Linker, SettingsCreator

import onoma


def level(condition: str, if_same: float, if_different: float) -> dict[str, object]:
    """With how often it holds for two records of one person, and of two."""
    return {"sql_condition": condition, "m_probability": if_same, "u_probability": if_different}


NAME = {
    "output_column_name": "name",
    "comparison_levels": [
        {"sql_condition": "name_l IS NULL OR name_r IS NULL", "is_null_level": True},
        level("name_score(name_l, name_r) >= 0.9", 0.8, 0.0005),
        level("name_score(name_l, name_r) >= 0.5", 0.17, 0.002),
        level("ELSE", 0.03, 0.9975),
    ],
}
BORN = {
    "output_column_name": "born",
    "comparison_levels": [
        {"sql_condition": "born_l IS NULL OR born_r IS NULL", "is_null_level": True},
        level("born_l = born_r", 0.9, 0.0001),
        level("damerau_levenshtein(born_l, born_r) = 1", 0.09, 0.003),
        level("ELSE", 0.01, 0.9969),
    ],
}


def people(path: Path, model: onoma.Transliterator) -> pd.DataFrame:
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return pd.DataFrame(
        {
            "unique_id": row["id"],
            "name": row["name"],
            "born": row["born"] or None,
            "keys": model.blocking_keys(row["name"], kind="person"),
        }
        for row in rows
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, nargs=2)
    paths, model = parser.parse_args().tables, onoma.Transliterator.load("auto")

    def name_score(first: str, second: str) -> float:
        return model.score(first, second, kind="person")

    connection = duckdb.connect()
    connection.create_function("name_score", name_score)
    settings = SettingsCreator(
        link_type="link_only",
        probability_two_random_records_match=0.0001,
        blocking_rules_to_generate_predictions=[
            {"blocking_rule": "l.keys = r.keys", "arrays_to_explode": ["keys"]}
        ],
        comparisons=[NAME, BORN],
    )
    database = DuckDBAPI(connection)
    linker = Linker([database.register(people(path, model)) for path in paths], settings)
    for link in linker.inference.predict(threshold_match_probability=0.5).as_record_list():
        cells = (link[column] for column in ("unique_id_l", "name_l", "unique_id_r", "name_r"))
        print(*cells, f"{link['match_probability']:.3f}", sep="\t")


if __name__ == "__main__":
    main()
