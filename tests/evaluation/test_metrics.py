import json

import numpy as np
import pytest
from helpers import ARABIC, ENGLISH

from onoma.evaluation import metrics
from onoma.evaluation.metrics import calibration_error, score_name, summarise
from onoma.evaluation.runner import loose_form


def test_a_perfect_answer_with_one_reference():
    scores = score_name(["A"], ["A"])
    assert scores["map_10"] == pytest.approx(0.2929, abs=1e-4)
    assert [scores[m] for m in ("acc", "mean_f", "mrr", "map_ref", "map_sys")] == [1] * 5


def test_ranks_and_average_precisions():
    scores = score_name(["X", "A", "A", "B"], ["A", "B"])
    assert (scores["acc"], scores["top_2"], scores["mrr"]) == (0, 1, 0.5)
    assert scores["map_ref"] == pytest.approx((0 + 1 / 2) / 2)
    assert scores["map_sys"] == pytest.approx((0 + 1 / 2 + 2 / 3) / 3)


def test_f_score_and_distance_use_the_closest_reference():
    scores = score_name(["ABCD"], ["ZZZZZZ", "AFCDE"])
    assert scores["mean_f"] == pytest.approx(2 * (3 / 4) * (3 / 5) / (3 / 4 + 3 / 5))
    assert summarise([scores])["cer"].value == pytest.approx(2 / 5)


def test_only_ten_candidates_count_and_none_is_a_miss():
    assert score_name(list("0123456789A"), ["A"])["mrr"] == 0
    assert score_name([], ["AB"])["levenshtein"] == 2


def test_the_interval_is_the_binomial_one():
    estimate = summarise([score_name([guess], ["A"]) for guess in "AB" * 200])["acc"]
    assert estimate == pytest.approx((0.5, 0.451, 0.549), abs=0.01)


def test_calibration_error():
    confidences, right = np.array([0.95, 0.95, 0.25, 0.25]), np.array([1.0, 0, 0, 0])
    assert calibration_error(confidences, right) == pytest.approx((0.45 + 0.25) / 2)


def test_loose_and_strict_and_the_lexicon_split_of_another_systems_output(cli, write):
    test = write("السيسي\tal-Sisi\nالسيسي\tal-Sissi\nزكزوك\tZqxzook\n", "test.tsv")
    output = write("السيسي\tAl Sisi\nزكزوك\tZakzouk|ZQXZOOK\n", "output.tsv")
    report = json.loads(cli("evaluate", test, "--hypotheses", output, "--format", "json")[1])
    assert report["names"] == 2
    assert (report["loose"]["acc"]["value"], report["strict"]["acc"]["value"]) == (0.5, 0)
    assert report["in_lexicon"]["loose"]["acc"]["value"] == 1
    assert report["outside_lexicon"]["strict"]["mrr"]["value"] == 0.5


def test_news_xml_is_scored_like_tsv(cli, write):
    xml = (
        '<TransliterationCorpus><Name ID="1"><SourceName>لندن</SourceName>'
        '<TargetName ID="1">LONDON</TargetName></Name></TransliterationCorpus>'
    )
    _, report, _ = cli("evaluate", write(xml, "test.xml"))
    assert report == cli("evaluate", write("لندن\tLONDON\n"))[1]
    assert "ACC (top-1)   1.0000" in report


@pytest.mark.parametrize(
    ("content", "cause"), [("", "no names"), ("source\ttarget\nNour\tنور\n", "swap")]
)
def test_an_unusable_test_file(cli, write, content, cause):
    status, _, errors = cli("evaluate", write(content))
    assert status == 1
    assert cause in errors


def test_word_breaks_count_into_arabic_except_after_abd_and_abu():
    assert loose_form("عبدالله أبو سالم", ARABIC) == loose_form("عبد الله ابوسالم", ARABIC)
    assert loose_form("أحمد إل سيد", ARABIC) != loose_form("أحمد السيد", ARABIC)
    assert loose_form("Al-Boqami", ENGLISH) == loose_form("alboqami", ENGLISH)


def test_far_misses_and_right_when_sure():
    assert metrics.score_name(["sonia"], ["alsunai"])["far_miss"] == 1
    assert metrics.score_name(["alsanai"], ["alsunai"])["far_miss"] == 0
    assert metrics.right_when_sure(np.array([0.9, 0.8, 0.5]), np.array([1, 0, 0])) == 0.5
    assert metrics.right_when_sure(np.array([0.5]), np.array([1])) is None
