"""Everything a run needs to go on after being killed, in one file written atomically."""

import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import torch

from onoma.errors import BundleError
from onoma.files.storage import atomic, require_format

FORMAT = 1
Weights = dict[str, torch.Tensor]


@dataclass
class Checkpoint:
    step: int = 0
    batches: int = 0
    seconds: float = 0.0
    progress: float = 0.0
    """How much of the learning-rate schedule is behind, from 0 to 1."""
    weights: Weights = field(default_factory=dict)
    optimizers: list[dict[str, Any]] = field(default_factory=list)
    best: list[tuple[float, Weights]] = field(default_factory=list)
    """The weights with the lowest dev losses so far, best first."""

    def save(self, path: Path) -> None:
        with atomic(path) as draft:
            torch.save({"format": FORMAT, **vars(self)}, draft)

    @classmethod
    def load(cls, path: Path) -> "Checkpoint":
        try:
            stored = torch.load(path, map_location="cpu", weights_only=True)
        except (OSError, RuntimeError, EOFError, pickle.UnpicklingError) as error:
            raise BundleError(f"{path} is damaged: delete it to train from the start") from error
        require_format(str(path), stored.pop("format", None), FORMAT)
        return cls(**stored)

    def remember(self, loss: float, weights: Weights, keep: int) -> None:
        copy = {name: value.detach().to("cpu", copy=True) for name, value in weights.items()}
        self.best = sorted([*self.best, (loss, copy)], key=lambda entry: entry[0])[:keep]

    def average_of_best(self) -> Weights:
        return {
            name: torch.stack([weights[name] for _, weights in self.best]).mean(dim=0)
            for name in self.best[0][1]
        }
