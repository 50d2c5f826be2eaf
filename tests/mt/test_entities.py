import pytest
from helpers import run_example

from onoma import InputError, Transliterator, mt

TABLE = """\
جنوب ||| south ||| 0.2 0.2 0.2 0.2 ||| 0-0 ||| 5 5 1
جنوب ||| southern ||| 0.6 0.5 0.6 0.5 ||| 0-0 ||| 5 5 3
جنوب أفريقيا ||| South Africa ||| 0.9 0.5 0.9 0.5
أفريقيا ||| Africa ||| 0.9 0.9 0.9 0.9
شركة ||| R&amp;D firm ||| 0.5 0.5 0.5 0.5
"""


def test_known_phrases_are_translated_and_the_rest_is_spelled(cli, write):
    mentions = ("جنوب كاليفورنيا", "جنوب افريقيا", "", "شركة جون كيري")
    _, output, _ = cli("mt", "entities", *mentions, "--phrase-table", write(TABLE, "table"))
    assert output == "Southern California\nSouth Africa\n\nR&D firm John Kerry\n"


def test_generic_words_need_no_table(cli):
    assert (
        cli("mt", "entities", "جنوب كاليفورنيا", "نهر هدسون")[1]
        == "Southern California\nHudson River\n"
    )


@pytest.mark.parametrize("unknown", [lambda word: word, lambda word: "<unk>"])
def test_a_function_that_copies_or_marks_unknown_words(arabic, unknown):
    def translate(phrases):
        return [
            " ".join("Southern" if w == "جنوب" else unknown(w) for w in p.split()) for p in phrases
        ]

    assert mt.translate_entities(arabic, ["جنوب كاليفورنيا"], translate=translate) == [
        "Southern California"
    ]


def test_the_glossary_wins_over_the_table(write):
    model = Transliterator.load(glossary={"أفريقيا": "Afrika"})
    assert mt.translate_entities(model, ["جنوب أفريقيا"], phrase_table=write(TABLE, "table")) == [
        "Southern Afrika"
    ]


def test_a_file_that_is_no_phrase_table(arabic, write):
    with pytest.raises(InputError, match="line 1"):
        mt.translate_entities(arabic, ["لندن"], phrase_table=write("a\tb\n"))


@pytest.mark.slow
def test_the_example():
    assert run_example("entities_with_your_mt.py") == "Southern California\nRiver Hudson\n"
