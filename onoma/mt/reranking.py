"""Reorder an MT system's n-best list by how well each hypothesis spells the source's names."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from onoma.classical.mert import tune_weights
from onoma.errors import InputError
from onoma.language.checks import parallel_texts
from onoma.language.parts import DOTS
from onoma.mt.suggestions import Suggestion, suggest
from onoma.repair.weights import WeightsSource, adapter_weights, load_weights
from onoma.text.entities import Entity
from onoma.transliterator import Transliterator, model_of

DEFAULT_WEIGHTS = {"system": 1.0, "names_found": 0.5, "name_confidence": 1.5}
_ALTERNATIVES = 10
_DOTS_AS_SPACES = str.maketrans(dict.fromkeys(DOTS, " "))


@dataclass(frozen=True, slots=True)
class Hypothesis:
    text: str
    score: float
    index: int
    """Its place in the list as it was given."""
    features: dict[str, float]


def rerank(
    model: Transliterator,
    sources: Sequence[str],
    nbest: Sequence[Sequence[tuple[str, float]]],
    *,
    weights: WeightsSource = None,
) -> list[list[Hypothesis]]:
    """Reorder each source's hypotheses by their scores and their names.

    Args:
        model: A model with a tagger.
        sources: The sentences that were translated.
        nbest: For each source, pairs of a translation and its summed log-probability.
        weights: A file that `onoma mt rerank --tune` wrote, or a weight for some features.

    Returns:
        For each source, its hypotheses, best first.

    Raises:
        InputError: The lists are not one for each source, or the weights cannot be read.
    """
    sources = parallel_texts(sources, nbest, "n-best lists")
    default = adapter_weights("rerank", DEFAULT_WEIGHTS)
    weight = load_weights(weights, "rerank", model_of(model), default, DEFAULT_WEIGHTS).weights
    reranked = []
    for names, hypotheses in zip(suggest(model, sources, _ALTERNATIVES), nbest, strict=True):
        scored = []
        for index, (text, score) in enumerate(hypotheses):
            features = {"system": float(score), **name_features(names, text)}
            total = sum(weight.get(feature, 0) * value for feature, value in features.items())
            scored.append(Hypothesis(text, total, index, features))
        reranked.append(sorted(scored, key=lambda hypothesis: -hypothesis.score))
    return reranked


def rerank_ctranslate2(
    model: Transliterator,
    sources: Sequence[str],
    results: Sequence[Any],
    detokenize: Callable[[list[str]], str],
    *,
    weights: WeightsSource = None,
) -> list[list[Hypothesis]]:
    """`rerank` for a CTranslate2 `Translator`.

    Args:
        model: A model with a tagger.
        sources: The sentences that were translated.
        results: What `translate_batch` returned with `num_hypotheses`, `return_scores=True` and
            `length_penalty=0`, which makes its scores sums.
        detokenize: Turns a list of pieces into text.
        weights: As for `rerank`.

    Returns:
        For each source, its hypotheses, best first.

    Raises:
        InputError: The results are not a translator's, have no scores, or do not fit the sources.
    """
    if not all(hasattr(result, "hypotheses") for result in results):
        raise InputError(
            "these are not the results of translate_batch: give a Generator's texts and scores "
            "to mt.rerank"
        )
    if any(len(result.scores) != len(result.hypotheses) for result in results):
        raise InputError("the results have no scores: translate with return_scores=True")
    nbest = [list(zip(map(detokenize, r.hypotheses), r.scores, strict=True)) for r in results]
    return rerank(model, sources, nbest, weights=weights)


def rerank_transformers(
    model: Transliterator,
    sources: Sequence[str],
    output: Any,
    tokenizer: Any,
    *,
    weights: WeightsSource = None,
) -> list[list[Hypothesis]]:
    """`rerank` for a `transformers` model, encoder-decoder or decoder-only.

    Args:
        model: A model with a tagger.
        sources: The sentences of the batch, without any prompt around them.
        output: What `generate` returned, by beam search or sampling, with `num_return_sequences`,
            `return_dict_in_generate=True` and `output_logits=True`. With only `output_scores=True`,
            `system` is the score after every logits processor, so the help that a
            `NameLogitsProcessor` gave counts as the model's own.
        tokenizer: The model's tokenizer.
        weights: As for `rerank`.

    Returns:
        For each source, its hypotheses, best first. They hold no prompt, and their `system`
        feature is the model's summed log-probability, whatever the length penalty was.

    Raises:
        InputError: The output has neither logits nor scores, or does not fit the sources.
    """
    pairs = _generated_texts(output, tokenizer)
    if not sources or len(pairs) % len(sources):
        raise InputError(f"{len(pairs)} hypotheses cannot belong to {len(sources)} sources")
    size = len(pairs) // len(sources)
    return rerank(
        model, sources, [pairs[i : i + size] for i in range(0, len(pairs), size)], weights=weights
    )


def name_features(names: Sequence[Suggestion], translation: str) -> dict[str, float]:
    """How many names are there in a suggested spelling, and how sure those spellings are."""
    found = confidence = 0.0
    for name, _ in names:
        words = name.candidates[0].text.translate(_DOTS_AS_SPACES).split()
        present = [
            c.confidence for c in name.candidates if Entity("", (c.text,)).is_in(translation)
        ]
        # One right word of a longer name is better than none.
        share = (
            1.0
            if present
            else sum(Entity("", (word,)).is_in(translation) for word in words) / len(words)
        )
        found += name.probability * share
        confidence += name.probability * max(present, default=share * name.candidates[0].confidence)
    return {"names_found": round(found, 4), "name_confidence": round(confidence, 4)}


def tune_rerank(
    reranked: Sequence[Sequence[Hypothesis]], references: Sequence[str]
) -> Mapping[str, float]:
    """The weights that give the first hypotheses the best chrF, counted by reference length."""
    # Imported here, so that repair and the adapters start without it.
    from sacrebleu.metrics.chrf import CHRF

    metric = CHRF()
    lists = [
        (
            np.array([[h.features[feature] for feature in DEFAULT_WEIGHTS] for h in hypotheses]),
            np.array([metric.sentence_score(h.text, [reference]).score for h in hypotheses])
            * len(reference),
        )
        for hypotheses, reference in zip(reranked, references, strict=True)
        if len({tuple(h.features.values())[1:] for h in hypotheses}) > 1
    ]
    tuned = tune_weights(lists, np.array([1.0, 0.0, 0.0]))
    return dict(zip(DEFAULT_WEIGHTS, tuned.round(4).tolist(), strict=True))


def _generated_texts(output: Any, tokenizer: Any) -> list[tuple[str, float]]:
    """Each sequence without its prompt, and the sum of its tokens' scores.

    `sequences_scores` will not do: it is divided by a power of the length that is not recorded.
    """
    logits = getattr(output, "logits", None)
    is_raw = isinstance(logits, tuple | list) and len(logits) > 0
    steps = logits if is_raw else getattr(output, "scores", None)
    if not steps:
        raise InputError(
            "the output has no scores: generate with return_dict_in_generate=True "
            "and output_logits=True (or output_scores=True)"
        )
    if not hasattr(tokenizer, "batch_decode"):
        raise InputError(f"a {type(tokenizer).__name__} is not a tokenizer of transformers")
    beams = getattr(output, "beam_indices", None)
    # A beam search may run on for some steps after the last sequence that it returns has ended.
    written = output.sequences[:, -(len(steps) if beams is None else beams.shape[1]) :].tolist()
    if beams is None:
        ends = {tokenizer.eos_token_id, tokenizer.pad_token_id}
        rows = [[row] * _length(tokens, ends, tokenizer) for row, tokens in enumerate(written)]
    else:
        rows = [[row for row in own if row >= 0] for own in beams.tolist()]
    kept = [tokens[: len(own)] for tokens, own in zip(written, rows, strict=True)]
    # Logits have the same rows as scores. Only a beam search's scores are normalised already.
    norms = [step.logsumexp(-1) if is_raw or beams is None else None for step in steps]
    sums = [
        sum(
            float(step[row, token] - (0 if norm is None else norm[row]))
            for step, norm, row, token in zip(steps, norms, own, tokens, strict=False)
        )
        for own, tokens in zip(rows, kept, strict=True)
    ]
    texts = tokenizer.batch_decode(kept, skip_special_tokens=True)
    return [(text.strip(), total) for text, total in zip(texts, sums, strict=True)]


def _length(tokens: list[int], ends: set[int | None], tokenizer: Any) -> int:
    """Without the padding, but with an end of sequence that the model chose."""
    size = next((place for place, token in enumerate(tokens) if token in ends), len(tokens))
    # If the end token also pads, it may only be padding: a model told to stop at a line break
    # has then ended before it.
    padded_with_end = tokenizer.pad_token_id in (None, tokenizer.eos_token_id)
    stopped = padded_with_end and size and tokenizer.decode(tokens[size - 1 : size]).endswith("\n")
    return size + (tokens[size : size + 1] == [tokenizer.eos_token_id] and not stopped)
