import pytest
import torch
from helpers import ENGLISH

from onoma.bundle.manifest import find_bundle, read_manifest
from onoma.neural.decoder import Decoder, Prompt
from onoma.neural.vocabulary import END, Vocabulary
from onoma.training.network.export import load_weights
from onoma.training.network.transformer import build_network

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
            assert score == pytest.approx(expected, rel=0.08, abs=0.15)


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
