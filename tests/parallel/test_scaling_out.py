import pickle
import shutil
import sys

import pytest

from onoma import Transliterator

CITIES = {"لندن": "London", "باريس": "Paris", "شيكاغو": "Chicago", "برلين": "Berlin"}


def test_a_pickle_is_small_and_carries_the_users_files(write):
    glossary = write("سمير\tSameer\n")
    pickled = pickle.dumps(Transliterator.load(glossary=glossary))
    glossary.unlink()
    assert len(pickled) < 1000
    assert pickle.loads(pickled).transliterate("سمير").text == "Sameer"


def test_pandas(arabic):
    import pandas as pd

    frame = pd.DataFrame({"name": [*CITIES, None]})
    frame["spelling"] = [
        result.text for result in arabic.transliterate_batch(frame["name"].fillna(""))
    ]
    assert frame["spelling"].tolist() == [*CITIES.values(), ""]


@pytest.mark.slow
def test_datasets_map_in_two_processes(arabic):
    import datasets

    def spell(batch):
        return {"spelling": [result.text for result in arabic.transliterate_batch(batch["name"])]}

    arabic.transliterate("لندن")
    mapped = datasets.Dataset.from_dict({"name": list(CITIES)}).map(spell, batched=True, num_proc=2)
    assert list(mapped["spelling"]) == list(CITIES.values())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("java"), reason="Spark needs Java")
def test_spark(monkeypatch, tmp_path):
    from pyspark.sql import SparkSession
    from pyspark.sql.functions import explode

    from onoma.spark import blocking_keys_udf, score_udf, transliterate_udf

    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.sql.shuffle.partitions": "1",
        "spark.ui.enabled": "false",
        "spark.sql.warehouse.dir": str(tmp_path),
    }
    with SparkSession.builder.master("local[1]").config(map=settings).getOrCreate() as spark:
        frame = spark.createDataFrame([("لندن",), ("سمير",), (None,), ("ب" * 201,)], "name string")
        spell = transliterate_udf(Transliterator.load(glossary={"سمير": "Sameer"}), nbest=2)
        rows = [row[0] for row in frame.select(spell("name")).collect()]
        auto = transliterate_udf(Transliterator.load("auto"), origin="EG")
        models = [row[0].model for row in frame.select(auto("name")).collect()]
        listed = spark.createDataFrame([("Sameer",), ("London",), ("Paris",)], "other string")
        keys, score = (make(Transliterator.load()) for make in (blocking_keys_udf, score_udf))
        left, right = (
            own.withColumn("key", explode(keys(own.columns[0]))) for own in (frame, listed)
        )
        met = left.join(right, "key").select("name", "other", score("name", "other")).collect()
        unread = frame.select(score("name", "name")).collect()[2:]
    assert {(name, other) for name, other, own in met if own > 0.5} == {
        ("لندن", "London"),
        ("سمير", "Sameer"),
    }
    assert [row[0] for row in unread] == [None, None]
    assert models == ["ar-en", "ar-en", None, None]
    assert [row.spelling for row in rows] == ["London", "Sameer", None, None]
    assert (len(rows[0].alternatives), rows[2].confidence, rows[2].error) == (1, None, None)
    assert "over the limit" in rows[3].error
