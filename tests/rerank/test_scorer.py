import numpy as np
import pytest

from onoma.rerank.log_linear import Example
from onoma.rerank.weights import Scorer
from onoma.training.reranker.hidden_layer import fit_hidden_layer

NAMES = ("listed", "native", "in_your_lexicon")


@pytest.fixture(scope="module")
def scorer():
    """Being listed is good for a foreign name and bad for a native one, which no sum can say."""
    examples = [
        Example(np.array([[1, native, 0], [0, native, 0]], float), np.array([not native, native]))
        for native in [True, False] * 1000
    ]
    return Scorer(NAMES, *fit_hidden_layer(examples, NAMES, 8))


def test_a_hidden_layer_learns_when_to_trust_a_feature(scorer):
    scores = scorer.scores(np.array([[1, 0, 0], [0, 0, 0], [1, 1, 0], [0, 1, 0]], float))
    assert scores[0] > scores[1] + 1
    assert scores[3] > scores[2] + 1


def test_the_weights_at_a_candidate_add_up_to_its_score(scorer):
    values = np.array([1, 0.3, 2.5])
    weights, constant = scorer.weights_at(values)
    assert weights[2] == 1
    assert weights @ values + constant == pytest.approx(scorer.scores(values[None])[0], abs=0.01)


def test_a_score_does_not_depend_on_its_batch(scorer):
    values = np.random.default_rng(0).normal(size=(67, 3))
    assert scorer.scores(values).tolist() == [scorer.scores(row[None])[0] for row in values]
