import json

import pytest
import sacrebleu

from onoma import InputError
from onoma.mt import score_translations

OUTPUT = ["Abdallah II visited Termoli's plant .", "They met Annabel in al - Quds ."]


@pytest.mark.parametrize(
    "names",
    [
        ["PER:Abdullah II|Abdallah II\tGPE:Termoli", "PER:Anna\tGPE:Al-Quds"],
        [
            'زار <PER alt="Abdullah II | Abdallah II">عبد الله</PER> '
            '<GPE alt="Termoli">تيرمولي</GPE>',
            '<PER alt="Anna">آنا</PER> في <GPE alt="Al-Quds">القدس</GPE>',
        ],
    ],
)
def test_newa_by_type_counts_whole_words(names):
    measures = score_translations(OUTPUT, names=names).measures
    assert {label: (m.value, m.names) for label, m in measures.items()} == {
        "NEWA all": (75, 4),
        "NEWA GPE": (100, 2),
        "NEWA PER": (50, 2),
    }


def test_bleu_and_chrf_are_sacrebleus():
    references = ["Abdullah II visited Termoli's plant .", "They met Anna in al - Quds ."]
    measures = score_translations(OUTPUT, references=references).measures
    assert measures["BLEU"].value == pytest.approx(
        sacrebleu.corpus_bleu(OUTPUT, [references]).score
    )
    assert measures["chrF"].value == pytest.approx(
        sacrebleu.corpus_chrf(OUTPUT, [references]).score
    )


def test_the_paired_bootstrap_tells_a_gain_from_a_trade():
    names, before = ["Anna"] * 40, ["Anna"] * 20 + ["Ana"] * 20
    gain, trade = (
        score_translations(after, names=names, baseline=before) for after in (names, before[::-1])
    )
    assert (gain.fixed, gain.broken, trade.fixed, trade.broken) == (20, 0, 20, 20)
    assert gain.measures["NEWA all"].p_value < 0.01 < 0.5 < trade.measures["NEWA all"].p_value


def test_the_command(cli, write):
    output, names = write("Anna came\nNobody\n", "out.txt"), write("Anna\tBob\n\n", "names.tsv")
    _, printed, _ = cli("mt", "score", "--hypothesis", output, "--names", names, "--format", "json")
    assert json.loads(printed)["measures"]["NEWA all"]["value"] == 50
    status, _, errors = cli("mt", "score", "--hypothesis", output, "--reference", write("One\n"))
    assert (status, "has 2 lines" in errors) == (1, True)
    with pytest.raises(InputError, match="names, references"):
        score_translations(OUTPUT)
