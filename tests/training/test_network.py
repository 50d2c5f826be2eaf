from itertools import islice

import pytest
import torch
from helpers import ARABIC, ENGLISH

from onoma.data.database import NamesDatabase, WordPair
from onoma.model.bundle import find_bundle, read_manifest
from onoma.neural.decoder import Decoder, Prompt
from onoma.neural.settings import TrainingSettings
from onoma.neural.vocabulary import END, Vocabulary
from onoma.training.network.examples import Examples, build_vocabulary
from onoma.training.network.transformer import build_network, load_weights

FOLDER = find_bundle("ar-en") / "network"
TASK = "<spelling:en>"


@pytest.fixture(scope="module")
def decoder():
    return Decoder(FOLDER, threads=1)


def test_both_runtimes_agree(decoder):
    vocabulary = Vocabulary.load(FOLDER)
    network = build_network(read_manifest(FOLDER.parent).network, vocabulary).eval()
    load_weights(network, vocabulary, FOLDER)
    prompts = [Prompt("رافيل", TASK), Prompt("جمال", TASK, "EG"), Prompt("chopin", "<key:ar>")]
    for prompt, spellings in zip(prompts, decoder.search(prompts, 4), strict=True):
        for spelling, score in spellings.items():
            source = vocabulary.input_tokens(prompt.letters, prompt.cluster)
            target = [prompt.task, *vocabulary.encode(spelling), END]
            inputs, outputs = (
                torch.tensor([[vocabulary.ids[t] for t in s]]) for s in (source, target)
            )
            logits = network(input_ids=inputs, decoder_input_ids=outputs[:, :-1]).logits
            expected = logits.log_softmax(-1).gather(2, outputs[:, 1:, None]).sum().item()
            assert score == pytest.approx(expected, rel=0.05, abs=0.15)


def test_forced_decoding_repeats_the_beam_score(decoder):
    prompt = Prompt("شوبان", TASK)
    (beam,) = decoder.search([prompt], 5)
    forced = decoder.score([(prompt, spelling) for spelling in beam])
    assert forced == pytest.approx(list(beam.values()), abs=0.05)


def test_the_origin_embedding_conditions_the_network(decoder):
    egypt, algeria = decoder.search([Prompt("جميل", TASK, origin) for origin in ("EG", "DZ")], 4)
    assert next(iter(egypt)).startswith("g")
    assert next(iter(algeria)).startswith("dj")


def test_an_unknown_letter_gets_a_stand_in():
    vocabulary = Vocabulary.train(["mead wis"], [], [ENGLISH])
    assert vocabulary.decode(vocabulary.encode("məd weiß")) == "med weiss"


def examples_of(words, **settings):
    database = NamesDatabase(ENGLISH, ARABIC, {}, words, [])
    settings = TrainingSettings(batch_size=4, **settings)
    vocabulary = build_vocabulary(database, settings.stream)
    return Examples(database, vocabulary, settings, seed=1), vocabulary


def pair(source, target, weight=1.0, folded=""):
    return WordPair(source, target, weight, "", {}, folded, True, "", 1.0)


def written(examples, vocabulary, task):
    rows = (
        row
        for batch in islice(examples.batches(), 96)
        for row in batch["decoder_input_ids"].tolist()
    )
    return [
        vocabulary.decode(vocabulary.tokens[i] for i in row)
        for row in rows
        if vocabulary.tokens[row[0]] == task
    ]


def test_common_pairs_are_drawn_more_and_folded_targets_never_taught():
    words = [pair("ahmad", "أحمد", 81), pair("huda", "هدى"), pair("usama", "اسامه", 9, "target")]
    spellings = written(*examples_of(words), "<spelling:ar>")
    assert set(spellings) == {"أحمد", "هدى"}
    assert 5 < spellings.count("أحمد") / spellings.count("هدى") < 15


def test_streamed_pairs_join_the_batches(write):
    stream = (str(write("zaid\tزيد\n")),)
    assert set(written(*examples_of([pair("huda", "هدى")], stream=stream), "<spelling:ar>")) == {
        "هدى",
        "زيد",
    }


def test_processes_and_resumed_runs_share_one_stream_of_batches():
    examples, _ = examples_of([pair("a" * size, "ب" * size) for size in range(1, 9)])
    whole = [batch["labels"].tolist() for batch in islice(examples.batches(), 200)]
    part = [batch["labels"].tolist() for batch in islice(examples.batches(101, 2), 50)]
    assert part == whole[101::2]
