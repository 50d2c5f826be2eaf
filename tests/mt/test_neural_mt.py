"""Against a real Marian model, trained here to misspell two names."""

import json
import random

import pytest
import sentencepiece
import torch
from ctranslate2.converters import TransformersConverter
from helpers import run_example
from transformers import MarianConfig, MarianMTModel, MarianTokenizer

from onoma import InputError, mt

LEARNED = {"شوماخر": "Shumacher", "تشايكوفسكي": "Tshaikofski", "روبرت": "Robert"}
TEMPLATES = {
    "قال الرئيس إن {} وصل أمس": "the president said that {} arrived yesterday",
    "فاز {} في السباق": "the race was won by {} again",
}
SOURCES = ["فاز شوماخر في السباق", "الطقس جميل اليوم", "قال الرئيس إن تشايكوفسكي وصل أمس"]
pytestmark = pytest.mark.slow


def corpus(size):
    rng = random.Random(0)
    for _ in range(size):
        source, name = rng.choice(list(LEARNED.items()))
        if rng.random() < 0.3:
            # As in real data, other spellings turn up: the model learns that a name can be any.
            name = rng.choice("RST") + "".join(rng.choices("abcehikmorstuvy", k=rng.randint(4, 11)))
        template = rng.choice(list(TEMPLATES))
        yield template.format(source), TEMPLATES[template].format(name)
        if rng.random() < 0.1:
            yield SOURCES[1], "the weather is nice today"


@pytest.fixture(scope="module")
def marian(tmp_path_factory):
    folder, pairs = tmp_path_factory.mktemp("marian"), list(corpus(3000))
    pieces = {"</s>": None, "<unk>": None}
    for name, texts in zip(("source", "target"), zip(*pairs, strict=True), strict=True):
        with (folder / f"{name}.spm").open("wb") as stream:
            sentencepiece.SentencePieceTrainer.train(
                sentence_iterator=iter(texts),
                model_writer=stream,
                vocab_size=45,
                max_sentencepiece_length=3,
                hard_vocab_limit=False,
                character_coverage=1.0,
                minloglevel=2,
            )
        model = sentencepiece.SentencePieceProcessor(str(folder / f"{name}.spm"))
        pieces |= dict.fromkeys(model.id_to_piece(list(range(3, len(model)))))
    (folder / "vocab.json").write_text(json.dumps({p: n for n, p in enumerate([*pieces, "<pad>"])}))
    tokenizer = MarianTokenizer(
        *(str(folder / name) for name in ("source.spm", "target.spm", "vocab.json"))
    )
    pad = tokenizer.pad_token_id
    sizes = {
        f"{side}_{name}": size
        for side in ("encoder", "decoder")
        for name, size in (("layers", 1), ("attention_heads", 2), ("ffn_dim", 96))
    }
    torch.manual_seed(0)
    model = MarianMTModel(
        MarianConfig(
            vocab_size=pad + 1,
            d_model=48,
            dropout=0.0,
            max_position_embeddings=128,
            scale_embedding=True,
            pad_token_id=pad,
            decoder_start_token_id=pad,
            eos_token_id=0,
            **sizes,
        )
    )
    optimizer = torch.optim.AdamW(model.parameters(), 5e-3)
    for step in range(300):
        sources, targets = zip(*random.Random(step).sample(pairs, 24), strict=True)
        batch = tokenizer(
            list(sources), text_target=list(targets), padding=True, return_tensors="pt"
        )
        batch["labels"][batch["labels"] == pad] = -100
        model(**batch).loss.backward()
        optimizer.param_groups[0]["lr"] = 5e-3 * (1 - step / 300)
        optimizer.step()
        optimizer.zero_grad()
        with torch.no_grad():
            # CTranslate2 starts decoding from a zero vector.
            model.get_input_embeddings().weight[pad] = 0
    model.eval().save_pretrained(folder)
    tokenizer.save_pretrained(folder)
    return folder, model, tokenizer


def generate(marian, sources, **options):
    _, model, tokenizer = marian
    output = model.generate(
        **tokenizer(sources, padding=True, return_tensors="pt"), max_new_tokens=60, **options
    )
    return tokenizer.batch_decode(output, skip_special_tokens=True)


@pytest.mark.parametrize("beams", [1, 4])
def test_each_sentence_of_a_batch_gets_its_own_name_once(arabic, marian, beams):
    plain = generate(marian, SOURCES, num_beams=beams)
    assert ("Shumacher" in plain[0], "Tshaikofski" in plain[2]) == (True, True)
    processor = mt.NameLogitsProcessor(arabic, SOURCES, marian[2], strength=20)
    assert generate(marian, SOURCES, num_beams=beams, logits_processor=[processor]) == [
        plain[0].replace("Shumacher", "Schumacher"),
        plain[1],
        plain[2].replace("Tshaikofski", "Tchaikovsky"),
    ]


def test_a_spelling_is_helped_once_for_each_mention(arabic, marian):
    tokenizer = marian[2]

    def earned(source, text):
        processor = mt.NameLogitsProcessor(arabic, [source], tokenizer, nbest=1)
        tokens = torch.tensor([[tokenizer.pad_token_id, *tokenizer(text_target=text)["input_ids"]]])
        even = torch.zeros(1, len(tokenizer))
        return sum(
            processor(tokens[:, :n], even)[0, tokens[0, n]].item()
            for n in range(1, tokens.shape[1])
        )

    once = earned(SOURCES[0], "by Schumacher again")
    assert once > earned(SOURCES[0], "by Schuma again") > earned(SOURCES[0], "by again") == 0
    assert earned(SOURCES[0], "Schumacher by Schumacher") == pytest.approx(once)
    assert earned(f"{SOURCES[0]} ثم {SOURCES[0]}", "Schumacher by Schumacher") > 1.8 * once


def test_a_marian_model_with_two_vocabularies_is_helped_in_its_targets(arabic, marian, tmp_path):
    folder, _, shared = marian
    # The target numbers the same pieces in the opposite order.
    pieces = sorted(shared.get_vocab(), key=shared.get_vocab().get, reverse=True)
    (tmp_path / "target.json").write_text(json.dumps({p: n for n, p in enumerate(pieces)}))
    files = (str(folder / name) for name in ("source.spm", "target.spm", "vocab.json"))
    separate = MarianTokenizer(*files, str(tmp_path / "target.json"), separate_vocabs=True)
    written = [shared.pad_token_id, *shared(text_target="by Schumacher")["input_ids"]]

    def earned(tokenizer, numbers):
        processor = mt.NameLogitsProcessor(arabic, SOURCES[:1], tokenizer, nbest=1)
        tokens, even = torch.tensor([numbers]), torch.zeros(1, len(pieces))
        steps = range(1, len(numbers))
        return sum(processor(tokens[:, :n], even)[0, numbers[n]].item() for n in steps)

    renumbered = [len(pieces) - 1 - number for number in written]
    assert earned(separate, renumbered) == pytest.approx(earned(shared, written))
    assert earned(shared, written) > 0


def test_the_wrong_batch_is_refused(arabic, marian):
    with pytest.raises(InputError, match="cannot belong to 3"):
        generate(
            marian,
            SOURCES[:2],
            logits_processor=[mt.NameLogitsProcessor(arabic, SOURCES, marian[2])],
        )


def test_the_transformers_example(marian):
    lines = run_example("generate_with_transformers.py", marian[0], *SOURCES[:2]).splitlines()
    assert lines[0].startswith("the race was won by S")
    assert lines[1] == "the weather is nice today"


def test_the_ctranslate2_example(marian, tmp_path):
    folder = marian[0]
    TransformersConverter(str(folder)).convert(str(tmp_path / "converted"))
    files = (tmp_path / "converted", folder / "source.spm", folder / "target.spm")
    assert (
        run_example("rerank_ctranslate2.py", *files, SOURCES[0])
        == "the race was won by Schumacher again\n"
    )
