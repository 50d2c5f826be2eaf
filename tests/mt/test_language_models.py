"""Against real classes of `transformers`, with random weights."""

import json

import pytest
import sentencepiece
import torch
from tokenizers import Tokenizer, decoders, models, pre_tokenizers, trainers
from transformers import GPT2Config, GPT2LMHeadModel, M2M100Tokenizer, PreTrainedTokenizerFast

from onoma import InputError, mt

SOURCES = ["فاز مايكل شوماخر في السباق", "الطقس جميل اليوم"]
WORDS = "Names: Michael Schumacher English: he won the race Shum Shum Sch Sch Weather Weather"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def tokenizer():
    inner = Tokenizer(models.BPE())
    inner.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
    inner.decoder = decoders.ByteLevel()
    alphabet = pre_tokenizers.ByteLevel.alphabet()
    trainer = trainers.BpeTrainer(
        min_frequency=2, special_tokens=["<pad>", "<end>"], initial_alphabet=alphabet
    )
    inner.train_from_iterator([WORDS], trainer)
    return PreTrainedTokenizerFast(
        tokenizer_object=inner, pad_token="<pad>", eos_token="<end>", padding_side="left"
    )


@pytest.fixture(scope="module")
def language_model(tokenizer):
    torch.manual_seed(0)
    sizes = {"n_embd": 16, "n_layer": 1, "n_head": 2, "vocab_size": len(tokenizer)}
    return GPT2LMHeadModel(
        GPT2Config(**sizes, bos_token_id=1, eos_token_id=1, pad_token_id=0)
    ).eval()


def generate(language_model, tokenizer, **options):
    prompts = [f"Names: Michael Schumacher\n{source}\nEnglish:" for source in SOURCES]
    batch = tokenizer(prompts, padding=True, return_tensors="pt")
    torch.manual_seed(0)
    options = {"return_dict_in_generate": True, "output_scores": True} | options
    return language_model.generate(**batch, max_new_tokens=24, **options)


def test_a_name_in_the_prompt_is_still_helped_and_only_once(arabic, language_model, tokenizer):
    processor = mt.NameLogitsProcessor(arabic, SOURCES, tokenizer, strength=20, nbest=1)
    # A processor may serve a second generation for the same sources.
    for beams in (1, 3):
        output = generate(language_model, tokenizer, logits_processor=[processor], num_beams=beams)
        first, second = mt.rerank_transformers(arabic, SOURCES, output, tokenizer)
        assert (first[0].text.count("Michael"), first[0].text.count("Schumacher")) == (1, 1)
        assert "Michael" not in second[0].text


def test_the_chance_of_a_look_alike_goes_to_the_suggested_spelling(arabic, tokenizer):
    wanted, alike, other = (tokenizer(f" {w}")["input_ids"][0] for w in ("Sch", "Shum", "Weather"))

    def after_raising(token):
        scores = torch.full((1, len(tokenizer)), -9.0)
        scores[0, token] = 0
        processor = mt.NameLogitsProcessor(arabic, SOURCES[:1], tokenizer, nbest=1)
        return int(processor(torch.tensor([[5]]), scores).argmax())

    assert (after_raising(alike), after_raising(other)) == (wanted, other)


@pytest.mark.parametrize(
    "options",
    [{"num_beams": 3}, {"num_beams": 3, "length_penalty": 2.0}, {"do_sample": True, "top_k": 0}],
)
def test_hypotheses_have_no_prompt_and_summed_scores(arabic, language_model, tokenizer, options):
    # Any of these tokens ends a sequence, so that their lengths differ.
    ends = {"eos_token_id": list(range(1, 30))}
    output = generate(language_model, tokenizer, num_return_sequences=3, **options, **ends)
    hypotheses = mt.rerank_transformers(arabic, SOURCES, output, tokenizer)[0]
    start = len(tokenizer(f"Names: Michael Schumacher\n{SOURCES[0]}\nEnglish:")["input_ids"])
    for hypothesis in hypotheses:
        tokens = output.sequences[hypothesis.index].tolist()
        size = next((n + 1 for n in range(start, len(tokens)) if 0 < tokens[n] < 30), len(tokens))
        chances = language_model(torch.tensor([tokens])).logits[0].log_softmax(-1)
        total = sum(chances[n - 1, tokens[n]].item() for n in range(start, size))
        assert hypothesis.features["system"] == pytest.approx(total, abs=1e-2)
        assert (
            hypothesis.text
            == tokenizer.decode(tokens[start:size], skip_special_tokens=True).strip()
        )


@pytest.mark.parametrize("with_scores", [True, False])
@pytest.mark.parametrize(
    "options",
    [
        {"num_beams": 3},
        {"do_sample": True, "temperature": 0.5},
        {"num_beams": 3, "do_sample": True},
    ],
)
def test_the_processors_help_is_no_part_of_the_systems_score(
    arabic, language_model, tokenizer, options, with_scores
):
    processor = mt.NameLogitsProcessor(arabic, SOURCES, tokenizer, strength=20, nbest=1)
    output = generate(
        language_model,
        tokenizer,
        logits_processor=[processor],
        num_return_sequences=3,
        suppress_tokens=[0, 1],
        output_logits=True,
        output_scores=with_scores,
        **options,
    )
    hypotheses = mt.rerank_transformers(arabic, SOURCES, output, tokenizer)[0]
    assert len(hypotheses) == 3
    for hypothesis in hypotheses:
        tokens = output.sequences[hypothesis.index]
        chances = language_model(tokens[None]).logits[0].log_softmax(-1)
        total = sum(chances[n - 1, tokens[n]].item() for n in range(-24, 0))
        assert hypothesis.features["system"] == pytest.approx(total, abs=1e-2)


def test_a_many_to_many_tokenizer_needs_no_target_language(arabic, tmp_path):
    with (tmp_path / "pieces").open("wb") as stream:
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=iter([WORDS]), model_writer=stream, model_type="char", minloglevel=2
        )
    pieces = ["<s>", "<pad>", "</s>", "<unk>", "▁", *sorted(set(WORDS))]
    (tmp_path / "vocab").write_text(json.dumps({piece: n for n, piece in enumerate(pieces)}))
    tokenizer = M2M100Tokenizer(str(tmp_path / "vocab"), str(tmp_path / "pieces"))
    processor = mt.NameLogitsProcessor(arabic, SOURCES[:1], tokenizer, nbest=1)
    even = torch.zeros(1, len(pieces))
    processor(torch.tensor([[2]]), even)
    written = [2, *tokenizer("Schu", add_special_tokens=False)["input_ids"]]
    assert pieces[processor(torch.tensor([written]), even).argmax()] == "m"


def test_what_cannot_be_served_says_why(arabic, language_model, tokenizer):
    with pytest.raises(InputError, match="not a tokenizer"):
        mt.NameLogitsProcessor(arabic, SOURCES, language_model)
    unknown = Tokenizer(models.WordLevel({"<unk>": 0}, "<unk>"))
    with pytest.raises(InputError, match="can write none"):
        mt.NameLogitsProcessor(
            arabic,
            SOURCES * 2,
            PreTrainedTokenizerFast(tokenizer_object=unknown, unk_token="<unk>"),
        )
    with pytest.raises(InputError, match="not this model's"):
        mt.NameLogitsProcessor(arabic, SOURCES, tokenizer)(torch.zeros(2, 1), torch.zeros(2, 9))
    with pytest.raises(InputError, match="output_scores=True"):
        mt.rerank_transformers(arabic, SOURCES, torch.zeros(2, 5), tokenizer)
