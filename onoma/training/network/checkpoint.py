"""Everything a run needs to go on after being killed, in one file written atomically."""

import pickle
from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Any

import torch

from onoma.errors import BundleError
from onoma.files.storage import atomic, require_format
from onoma.neural.settings import TrainingSettings
from onoma.training.network.sampling import Position

FORMAT = 2
Weights = dict[str, torch.Tensor]


@dataclass
class Checkpoint:
    step: int = 0
    examples: int = 0
    """Those trained on so far, by all processes together."""
    planned_examples: int = 0
    """Those of the whole run. Fixed at its start, so that other hardware changes nothing."""
    position: Position = field(default_factory=Position)
    seconds: float = 0.0
    progress: float = 0.0
    """How much of the learning-rate schedule is behind, from 0 to 1."""
    weights: Weights = field(default_factory=dict)
    optimizers: list[dict[str, Any]] = field(default_factory=list)
    scaler: dict[str, Any] = field(default_factory=dict)
    best: list[tuple[float, Weights]] = field(default_factory=list)
    """The weights with the lowest dev losses so far, best first."""

    def save(self, path: Path) -> None:
        with atomic(path) as draft:
            torch.save({"format": FORMAT, **vars(self), "position": astuple(self.position)}, draft)

    @classmethod
    def load(cls, path: Path, settings: TrainingSettings) -> "Checkpoint":
        """The settings are those of the run, which the first format needs to be understood."""
        try:
            stored = torch.load(path, map_location="cpu", weights_only=True)
        except (OSError, RuntimeError, EOFError, pickle.UnpicklingError) as error:
            raise BundleError(f"{path} is damaged: delete it to train from the start") from error
        version = stored.pop("format", None)
        require_format(str(path), version, FORMAT)
        if version == 1:
            stored |= _from_batches(stored.pop("batches"), stored["step"], settings)
        return cls(**stored | {"position": Position(*stored["position"])})

    def remember(self, loss: float, weights: Weights, keep: int) -> None:
        copy = {name: value.detach().to("cpu", copy=True) for name, value in weights.items()}
        self.best = sorted([*self.best, (loss, copy)], key=lambda entry: entry[0])[:keep]

    def average_of_best(self) -> Weights:
        return {
            name: torch.stack([weights[name] for _, weights in self.best]).mean(dim=0)
            for name in self.best[0][1]
        }


def _from_batches(batches: int, step: int, settings: TrainingSettings) -> dict[str, Any]:
    """Format 1 counted batches. Their number in a step tells how many processes there were."""
    examples = batches * settings.batch_size
    return {
        "examples": examples,
        "planned_examples": (settings.steps or 0) * examples // max(1, step),
        "position": (examples,),
    }
