import json

import pytest

from onoma import InputError, mt

SOURCES = "فاز مايكل شوماخر بالسباق\nالطقس جميل اليوم\n"
MOSES = (
    "0 ||| Michael Shumacher won ||| LM0= -5 TM0= -1 -2 ||| -3.0 ||| 0-0\n"
    "0 ||| Michael Schumacher &amp; co won ||| LM0= -6 TM0= -1 -2 ||| -3.3 ||| 0-1\n"
    "1 ||| Nice weather ||| LM0= -2 TM0= 0 0 ||| -1\n"
    "1 ||| Jamil weather ||| LM0= -3 TM0= 0 0 ||| -1.1\n"
)


@pytest.fixture
def rerank(cli, write):
    def run(nbest, *options):
        return cli(
            "mt",
            "rerank",
            "--source",
            write(SOURCES, "source.txt"),
            "--nbest",
            write(nbest, "nbest"),
            *options,
        )

    return run


def test_moses_lists_keep_their_fields_and_gain_features(rerank):
    first, _, third, _ = (line.split(" ||| ") for line in rerank(MOSES)[1].splitlines())
    assert (first[1], first[4]) == ("Michael Schumacher &amp; co won", "0-1")
    assert first[2].startswith("LM0= -6 TM0= -1 -2 OnomaNamesFound0= ")
    assert (third[1], third[3]) == ("Nice weather", "-1")


def test_only_the_escapes_of_moses_are_undone(rerank):
    nbest = (
        "0 ||| x.org/?a=1&copy=2 &eacute; &#91;&amp;lt;&#93; ||| F0= -1 ||| -1\n1 ||| a ||| ||| 0\n"
    )
    assert rerank(nbest, "--best")[1] == "x.org/?a=1&copy=2 &eacute; [&lt;]\na\n"


@pytest.mark.parametrize("extra", ["0-0 1-1", "0.9,0.1 0.2,0.8", "0-0 ||| WordScores= -0.1 -0.2"])
def test_marians_alignments_stand_before_the_features(rerank, extra):
    rows = [(0, "Michael Shumacher", -3), (0, "Michael Schumacher", -3.3), (1, "Nice", -1)]
    nbest = "".join(f"{n} ||| {text} ||| {extra} ||| F0= {s} ||| {s}\n" for n, text, s in rows)
    assert rerank(nbest)[1].startswith(f"0 ||| Michael Schumacher ||| {extra} ||| F0= -3.3 Onoma")


def test_json_lines(rerank):
    rows = [(0, "Shumacher won", -1), (0, "Michael Schumacher ||| won", -1.2), (1, "Nice", 0)]
    nbest = "".join(
        json.dumps({"id": n, "text": t, "score": s, "mine": 1}) + "\n" for n, t, s in rows
    )
    best = json.loads(rerank(nbest)[1].splitlines()[0])
    assert (best["text"], best["mine"], best["onoma"]["system"]) == (rows[1][1], 1, -1.2)
    assert rerank(nbest, "--best")[1] == "Michael Schumacher ||| won\nNice\n"


@pytest.mark.slow
def test_tuning_overcomes_a_confident_system(rerank, write, tmp_path):
    nbest, weights = MOSES.replace("-3.3", "-7.5"), tmp_path / "weights.json"
    references = write("Michael Schumacher & co won\nNice weather\n", "reference.txt")
    assert "Shumacher" in rerank(nbest, "--best")[1]
    assert rerank(nbest, "--tune", references, "--output", weights)[0] == 0
    assert rerank(nbest, "--best", "--weights", weights)[1] == references.read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 ||| text ||| no total\n", "line 5: expected"),
        ("7 ||| text ||| f= 1 ||| -1\n", "line 5: the id is 7"),
        ("1 ||| text ||| f= 1 ||| nan\n", "line 5: the score"),
        ('{"id": 1}\n', "line 5: expected"),
    ],
)
def test_a_malformed_line_is_named(rerank, line, cause):
    status, output, errors = rerank(MOSES + line)
    assert (status, output) == (1, "")
    assert cause in errors


def test_lists_that_do_not_match_the_sources(rerank, arabic):
    assert "covers 1 sentences" in rerank(MOSES.splitlines()[0])[2]
    with pytest.raises(InputError, match="as many n-best lists"):
        mt.rerank(arabic, ["لندن"], [])
