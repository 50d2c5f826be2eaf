"""Reorder an MT system's n-best list by how well each hypothesis spells the source's names."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sacrebleu.metrics.chrf import CHRF

from onoma.classical.mert import tune_weights
from onoma.errors import InputError
from onoma.evaluation.newa import Entity
from onoma.mt.suggestions import Suggestion, parallel_texts, suggest
from onoma.mt.weights import WeightsSource, load_weights
from onoma.transliterator import Transliterator

DEFAULT_WEIGHTS = {"system": 1.0, "names_found": 0.5, "name_confidence": 1.5}
_ALTERNATIVES = 10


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
    """For each source, its hypotheses best first. They come as text and the system's score."""
    sources = parallel_texts(sources, nbest, "n-best lists")
    weight = load_weights(weights, "rerank", model.languages, DEFAULT_WEIGHTS, DEFAULT_WEIGHTS)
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
    """Rerank what `translate_batch` returned with `num_hypotheses` and `return_scores=True`."""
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
    """Rerank what a beam search of `generate` returned for the batch of `sources`."""
    if getattr(output, "sequences_scores", None) is None:
        raise InputError(
            "the output has no scores: generate with num_beams above 1, "
            "return_dict_in_generate=True and output_scores=True"
        )
    texts = tokenizer.batch_decode(output.sequences, skip_special_tokens=True)
    if not sources or len(texts) % len(sources):
        raise InputError(f"{len(texts)} hypotheses cannot belong to {len(sources)} sources")
    pairs, size = (
        list(zip(texts, output.sequences_scores.tolist(), strict=True)),
        len(texts) // len(sources),
    )
    return rerank(
        model, sources, [pairs[i : i + size] for i in range(0, len(pairs), size)], weights=weights
    )


def name_features(names: Sequence[Suggestion], translation: str) -> dict[str, float]:
    """How many names are there in a suggested spelling, and how sure those spellings are."""
    found = confidence = 0.0
    for name, _, _ in names:
        words = name.candidates[0].text.split()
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
