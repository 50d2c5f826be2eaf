import numpy as np
import pytest

from onoma.rerank.log_linear import Example, fit


def test_fitting_recovers_the_weights_that_made_the_data():
    rng = np.random.default_rng(0)
    examples = []
    for _ in range(3000):
        values = rng.normal(size=(5, 2))
        chosen = (values @ [2.0, -1.0] + rng.gumbel(size=5)).argmax()
        examples.append(Example(values, np.arange(5) == chosen))
    assert fit(examples, ["a", "b"], {}) == pytest.approx({"a": 2, "b": -1}, abs=0.15)


def test_a_feature_that_dev_never_shows_on_a_right_answer_keeps_its_prior():
    example = Example(np.array([[1.0, 0.0], [0.0, 1.0]]), np.array([True, False]))
    weights = fit([example] * 50, ["good", "attested"], {"attested": 2.0})
    assert weights["attested"] == pytest.approx(2, abs=0.01)
    assert weights["good"] > 2
