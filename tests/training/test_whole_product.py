"""What a new pair gets beside spelling, from pairs alone and with running text."""

import json
import random

import pytest
from helpers import TOY_PAIRS, toy_pairs

from onoma import Transliterator, mt

PLAIN = ("--engine", "substring-transducer", "--no-english-lexicon")
FRAMES = [
    ("Χθες ο {} πήγε στο σπίτι.", "Yesterday {} went home."),
    ("Ο {} είπε ότι θα έρθει.", "{} said that he would come."),
    ("Μίλησα με τον {} το πρωί.", "I spoke with {} in the morning."),
    ("Το βιβλίο το έγραψε η {}.", "The book was written by {}."),
]
SOURCE, NAME = "Χθες ο Θαλι Μορεκα πήγε στο σπίτι.", "Thali Moreka"
RIGHT, WRONG = f"Yesterday {NAME} went home.", "Yesterday Thali Morekka went home."


def sentences():
    rng = random.Random(0)
    for _ in range(120):
        name = map(" ".join, zip(*rng.sample(toy_pairs()[:300], rng.choice([1, 2])), strict=True))
        yield *rng.choice(FRAMES), *name


def bitext():
    return "".join(f"{a.format(x)}\t{b.format(y)}\n" for a, b, x, y in sentences())


def entities():
    spans = ((a.format(x), a.index("{"), len(x)) for a, _, x, _ in sentences())
    rows = ({"text": text, "entities": [[at, at + size, "PER"]]} for text, at, size in spans)
    return "\n".join(map(json.dumps, rows))


def test_pairs_alone_give_risk_matching_and_safe_repair(toy_bundle):
    model = Transliterator.load(toy_bundle, threads=1)
    usual, odd = model.transliterate_batch(["Θαλι Μορεκα", "Ψχθωζξ Ϡϙϡ"])
    assert 0 <= usual.risk < 0.2 < odd.risk
    assert model.score("Θαλι Μορεκα", NAME) > 0.5 > model.score("Θαλι Μορεκα", "Kigou Voxou")
    others = [(a.format(x), b.format(y)) for a, b, x, y in sentences()][:40]
    sources, right = zip(*others, strict=True)
    assert tuple(repair.text for repair in mt.repair(model, sources, right)) == right
    fixed = Transliterator.load(toy_bundle, glossary={"Μορεκα": "Moreka"}, threads=1)
    assert mt.repair(fixed, [SOURCE], [WRONG])[0].text == RIGHT


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flag", "file", "content"),
    [("--bitext", "a.tsv", bitext), ("--entities", "a.jsonl", entities)],
)
def test_running_text_gives_a_tagger_and_the_adapters(cli, write, tmp_path, flag, file, content):
    options = (flag, write(content(), file), "--output", tmp_path / "out", *PLAIN)
    status, _, errors = cli("train", TOY_PAIRS, *options)
    assert status == 0, errors
    model = Transliterator.load(tmp_path / "out", threads=1)
    assert [SOURCE[name.start : name.end] for name in model.tag(SOURCE).names] == ["Θαλι Μορεκα"]
    assert NAME in [term.target for term in mt.glossary(model, [SOURCE])]
    assert f'translation="{NAME}' in mt.moses_markup(model, [SOURCE.replace(".", " .")])[0]
    assert mt.rerank(model, [SOURCE], [[(WRONG, -1.0), (RIGHT, -1.1)]])[0][0].text == RIGHT
    copied = "Yesterday Θαλι Μορεκα went home."
    assert [r.text for r in mt.repair(model, [SOURCE] * 2, [copied, RIGHT])] == [RIGHT] * 2


@pytest.mark.parametrize(
    ("flag", "content", "cause"),
    [("--bitext", "no tab\n", "not a usable bitext"), ("--entities", "\n", "no sentence")],
)
def test_running_text_of_the_wrong_kind_fails_before_training(
    cli, write, tmp_path, flag, content, cause
):
    options = (flag, write(content, "text.txt"), "--output", tmp_path / "out", *PLAIN)
    status, _, errors = cli("train", TOY_PAIRS, *options)
    assert (status, cause in errors, list(tmp_path.glob("out*"))) == (1, True, [])
