"""The optimizers: Muon for the network's matrices, and AdamW for the rest."""

import math
from collections import defaultdict
from typing import Any

import torch

from onoma.neural.settings import TrainingSettings
from onoma.training.network.devices import has_bfloat16
from onoma.training.network.transformer import Network


class Float32Muon(torch.optim.Muon):  # type: ignore[misc]
    """The same update and stored state, with matrices of one shape made orthogonal together."""

    @torch.no_grad()  # type: ignore[untyped-decorator]
    def step(self, closure: None = None) -> None:
        for group in self.param_groups:
            by_shape = defaultdict(list)
            for matrix in group["params"]:
                if matrix.grad is not None:
                    by_shape[matrix.shape].append(matrix)
            for shape, matrices in by_shape.items():
                directions = torch.stack([self._direction(m, group["momentum"]) for m in matrices])
                rate = group["lr"] * 0.2 * math.sqrt(max(shape))
                for matrix, update in zip(matrices, _orthogonal(directions, group), strict=True):
                    matrix.mul_(1 - group["lr"] * group["weight_decay"]).sub_(update, alpha=rate)

    def _direction(self, matrix: Any, momentum: float) -> Any:
        average = self.state[matrix].setdefault("momentum_buffer", torch.zeros_like(matrix))
        average.lerp_(matrix.grad, 1 - momentum)
        return matrix.grad.lerp(average, momentum)


def _orthogonal(matrices: torch.Tensor, group: dict[str, Any]) -> torch.Tensor:
    """By Newton-Schulz iteration."""
    is_tall = matrices.shape[1] > matrices.shape[2]
    wide = matrices.mT if is_tall else matrices
    wide = wide / wide.norm(dim=(1, 2), keepdim=True).clamp(min=group["eps"])
    linear, cubic, quintic = group["ns_coefficients"]
    for _ in range(group["ns_steps"]):
        square = wide @ wide.mT
        factor = torch.baddbmm(square, square, square, beta=cubic, alpha=quintic)
        wide = torch.baddbmm(wide, factor, wide, beta=linear)
    return wide.mT if is_tall else wide


def make_optimizers(network: Network, settings: TrainingSettings) -> list[torch.optim.Optimizer]:
    """Muon for the blocks' matrices, where it saves many steps, and AdamW for the rest."""
    matrices: list[torch.nn.Parameter] = []
    others: list[torch.nn.Parameter] = []
    for name, parameter in network.named_parameters():
        (matrices if parameter.ndim == 2 and ".layers." in name else others).append(parameter)
    muon = torch.optim.Muon if has_bfloat16() else Float32Muon
    return [
        muon(matrices, weight_decay=settings.weight_decay, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.0),
    ]
