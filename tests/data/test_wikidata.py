import bz2
import json

import pytest


def claim(value, rank="normal"):
    return {"mainsnak": {"snaktype": "value", "datavalue": {"value": value}}, "rank": rank}


def entity(number, labels, claims, aliases=None):
    return {
        "id": f"Q{number}",
        "labels": {code: {"language": code, "value": text} for code, text in labels.items()},
        "aliases": {code: [{"value": text}] for code, text in aliases.items()} if aliases else [],
        "claims": claims,
    }


PERSON = {"P31": [claim({"id": "Q5"})]}
CITIZEN = {"P27": [claim({"id": "Q901"}, "deprecated"), claim({"id": "Q900"})]}
ENTITIES = [
    entity(1, {"ka": "ნინო (მომღერალი)", "en": "Nino"}, PERSON | CITIZEN, {"en": "Nina"}),
    entity(2, {"ka": "ლევან", "mul": "Levan"}, PERSON | {"P27": [{"mainsnak": {}}]}),
    entity(3, {"en": "Only English"}, PERSON),
    entity(4, {"ka": "მთა", "en": "Mountain"}, {"P31": [claim({"id": "Q8502"})]}),
    entity(900, {"en": "A country"}, {"P297": [claim("GE")]}),
    entity(901, {"en": "Another"}, {"P297": [claim("FR")]}),
]
DUMP = "[\n" + ",\n".join(map(json.dumps, ENTITIES)) + "\n]\n"
LANGUAGES = ("--source-language", "ka", "--target-language", "en")


@pytest.mark.parametrize("compressed", [False, True])
def test_labels_and_citizenship(cli, write, compressed):
    dump = write(bz2.compress(DUMP.encode()), "d.json.bz2") if compressed else write(DUMP, "d.json")
    status, output, _ = cli("data", "wikidata", dump, *LANGUAGES)
    assert status == 0
    assert output.splitlines()[1:] == ["ნინო\tNino\tGE", "ლევან\tLevan\t"]


def test_aliases_and_other_classes_on_request(cli, write):
    options = ("--aliases", "--instance-of", "Q5", "Q8502")
    _, output, _ = cli("data", "wikidata", write(DUMP), *LANGUAGES, *options)
    assert "Nino|Nina" in output
    assert "Mountain" in output


def test_a_broken_line_costs_only_itself(cli, write):
    _, output, errors = cli(
        "data", "wikidata", write(DUMP.replace("[\n", "[\n{oops,\n", 1)), *LANGUAGES
    )
    assert "line 2" in errors
    assert "Levan" in output


def test_finding_nothing_is_an_error_and_writes_no_file(cli, write, tmp_path):
    options = ("--source-language", "hy", "--target-language", "am", "--output", tmp_path / "out")
    status, _, errors = cli("data", "wikidata", write(DUMP), *options)
    assert status == 1
    assert "hy and am" in errors
    assert not (tmp_path / "out").exists()


@pytest.fixture
def extract(cli, write):
    def pairs(source, target, labels, aliases=None):
        dump = write(json.dumps(entity(1, labels, PERSON, aliases)), "dump.json")
        languages = ("--source-language", source, "--target-language", target)
        output = cli("data", "wikidata", dump, *languages, "--aliases")[1]
        return [line.rstrip("\t") for line in output.splitlines()[1:]]

    return pairs


def test_the_default_label_stands_in_only_for_a_language_of_its_script(extract):
    latin = {"mul": "Hans Müller", "en": "Hans Mueller"}
    assert extract("ka", "en", latin) == extract("en", "ka", latin) == []
    assert extract("de", "en", latin) == ["Hans Müller\tHans Mueller"]
    assert extract("uk", "en", {"mul": "Іван", "en": "Ivan"}) == ["Іван\tIvan"]
    assert extract("ka", "en", {"mul": "Иван", "ka": "ივან"}) == []


def test_a_label_copied_from_the_other_language_is_no_spelling(extract):
    assert extract("ka", "en", {"ka": "Hans Müller", "en": "Hans Mueller"}) == []


def test_default_aliases_follow_their_script(extract):
    labels = {"ka": "ნინო", "en": "Nino"}
    assert extract("ka", "en", labels, {"mul": "Nina"}) == ["ნინო\tNino|Nina"]


def test_chinese_falls_back_to_simplified_and_loses_its_brackets(extract):
    labels = {"zh-hans": "约翰·史密斯（歌手）", "zh-hant": "約翰·史密斯", "mul": "John Smith"}
    assert extract("zh", "en", labels) == ["约翰·史密斯\tJohn Smith"]
    assert extract("zh", "en", labels | {"zh": "史密斯"}) == ["史密斯\tJohn Smith"]
    assert extract("ja", "en", {"ja": "ジョーンズ(歌手)", "en": "Jones"}) == ["ジョーンズ\tJones"]


@pytest.mark.parametrize("code", ["gr", "georgian", ""])
def test_an_unknown_language_is_refused_before_the_dump_is_opened(cli, code):
    status, output, errors = cli(
        "data", "wikidata", "absent.json", *LANGUAGES, "--source-language", code
    )
    assert (status, output) == (1, "")
    assert f"unknown language code {code!r}" in errors


def test_a_label_without_a_value_is_no_name(extract):
    assert extract("ka", "en", {"ka": "ნინო", "en": None, "mul": "Nino"}) == ["ნინო\tNino"]
