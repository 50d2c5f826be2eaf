import csv
import json

import pytest
from helpers import ENGLISH

from onoma import Transliterator, transliterate_file
from onoma.results import Candidate, Result
from onoma.spelling.risk import mixed_risk

UNKNOWN = "زرفاكوش بلتزيغوف"


def test_variants_share_the_confidence_but_are_no_risk(arabic):
    usual, unknown = arabic.transliterate_batch(["مصطفى كامل", UNKNOWN])
    assert usual.risk < (1 - usual.candidates[0].confidence) / 2
    assert unknown.risk > 2 * usual.risk


@pytest.mark.parametrize("name", ["بيروت", "موريس رافيل", UNKNOWN, "د. سمير، 12", "王小明 Иванов"])
def test_risk_is_at_most_what_the_confidence_leaves_for_any_nbest(auto, name):
    first, second = (auto.transliterate(name, nbest=nbest) for nbest in (1, 8))
    assert 0 <= first.risk <= 1.001 - first.candidates[0].confidence
    assert first.risk == second.risk == first.to_dict()["risk"]


def test_what_is_copied_or_fixed(auto):
    assert [auto.transliterate(name).risk for name in ("Anna Schmidt", "𒀀", "")] == [0, 1, 0]
    assert Transliterator.load(glossary={UNKNOWN: "Z. B."}).transliterate(UNKNOWN).risk == 0


def test_a_rival_reading_adds_to_the_risk_only_if_it_is_another_name():
    def rivals(text):
        spelled = (Result("", (Candidate(own, 0, 0.5),), risk=0.1) for own in ("Olena", text))
        return zip((0.6, 0.4), spelled, strict=True)

    assert mixed_risk("Olena", rivals("Elena"), ENGLISH) == pytest.approx(0.1)
    assert mixed_risk("Olena", rivals("Hungary"), ENGLISH) == pytest.approx(0.46)


def test_an_explanation_says_why_a_name_is_risky_and_only_then(arabic, cli):
    safe, risky = arabic.transliterate_batch(["موريس رافيل", UNKNOWN], explain=True)
    assert (safe.doubts, arabic.transliterate(UNKNOWN).doubts) == ((), ())
    assert any("the network's guess for زرفاكوش" in doubt for doubt in risky.doubts)
    lines = cli("transliterate", UNKNOWN, "--explain")[1].splitlines()
    assert [line.strip() for line in lines[1:3]] == [f"risk {risky.risk:.2f}", risky.doubts[0]]


def test_moscow_is_credited_to_no_other_country(load):
    for candidate in load("ru-en").transliterate("Москва", explain=True).candidates:
        assert {origin for part in candidate.explanation for origin in part.origins} <= {"RU"}


def test_a_table_and_plain_text_gain_it_on_request(arabic, cli, write, tmp_path):
    risk, names = arabic.transliterate(UNKNOWN).risk, write(f"name\n{UNKNOWN}\n\n", "in.csv")
    for asked in (False, True):
        transliterate_file(arabic, names, tmp_path / "out.csv", column="name", risk=asked)
        row = next(csv.DictReader((tmp_path / "out.csv").open(encoding="utf-8-sig")))
        assert row.get("risk") == (str(risk) if asked else None)
    assert cli("transliterate", UNKNOWN, "--risk")[1].split("\t")[0] == str(risk)
    assert json.loads(cli("transliterate", UNKNOWN, "--format", "jsonl")[1])["risk"] == risk
    status, _, errors = cli("transliterate", UNKNOWN, "--risk", "--format", "news-xml")
    assert (status, "--risk" in errors) == (1, True)
