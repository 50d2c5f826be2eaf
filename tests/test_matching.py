import json

import pytest

from onoma import InputError


def test_spellings_of_one_name_score_high_and_look_alikes_low(arabic):
    assert min(arabic.score("محمد", text) for text in ("Muhammad", "MOHAMED", "Mohammed")) > 0.6
    assert (
        max(arabic.score("محمد", text) for text in ("Hamid", "Robert", "", "123", "Xqzzkqjx")) < 0.3
    )


def test_words_may_be_joined_or_in_another_order(arabic):
    names = ["Samir Haddad", "Haddad, Abdulrahman", "Abdel Rahman Haddad", "Abdulrahman"]
    matches = arabic.match("عبد الرحمن حداد", names)
    assert {match.index for match in matches[:2]} == {1, 2}
    assert matches[1].probability > 0.5 > matches[2].probability


def test_a_string_is_no_list(arabic):
    with pytest.raises(InputError, match="list of names"):
        arabic.match("علي", "Ali")


def test_the_command_ranks_a_long_list(cli, write):
    others = [f"{a}{b}{c}son" for a in "BDKLMRST" for b in "aeiou" for c in "dlmnrtk"]
    path = write("\n".join([*others, "=Chopin"]), "names.txt")
    assert cli("match", "شوبان", "--list", path, "--nbest", 1)[1].startswith("شوبان\t'=Chopin\t0.")
    _, output, _ = cli("match", "--pairs", write("لندن\tParis|London\n"), "--format", "jsonl")
    assert [match["text"] for match in json.loads(output)["matches"]] == ["London", "Paris"]
    assert cli("match", "لندن")[0] == 1
