import gc
import json

import pytest
from accelerate.state import AcceleratorState
from helpers import TOY_PAIRS, TOY_RECIPE


@pytest.fixture(autouse=True)
def quick_collections():
    """A run collects garbage at each step, and would walk all that other tests have loaded."""
    gc.freeze()
    yield
    gc.unfreeze()


@pytest.fixture
def accuracy():
    def held_out_accuracy(bundle):
        (scores,) = json.loads((bundle / "manifest.json").read_text("utf-8"))["scores"].values()
        return scores["loose"]["acc"]["value"]

    return held_out_accuracy


@pytest.fixture
def recipe(write):
    """The toy recipe with more lines in its [training] table."""

    def write_recipe(more=""):
        text = TOY_RECIPE.read_text("utf-8").replace("./toy-pairs.tsv", TOY_PAIRS.as_posix())
        return write(text + more, "recipe.toml")

    return write_recipe


@pytest.fixture
def fresh_accelerate():
    """It keeps the first precision that a process asks for."""
    AcceleratorState._reset_state(reset_partial_state=True)
    yield
    AcceleratorState._reset_state(reset_partial_state=True)
