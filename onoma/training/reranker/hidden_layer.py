"""Fit a ranker with one hidden layer, which learns when each feature is to be trusted."""

from collections.abc import Sequence

import numpy as np
import torch

from onoma.rerank.log_linear import Example
from onoma.rerank.weights import FIXED, HiddenLayer

_EPOCHS = 14
_LISTS_AT_ONCE = 128
_LEARNING_RATE = 0.012
_WEIGHT_DECAY = 0.05
_DROPOUT = 0.1


def fit_hidden_layer(
    examples: Sequence[Example], names: Sequence[str], units: int, seed: int = 0
) -> tuple[dict[str, float], HiddenLayer]:
    """The direct weights and the layer that make the correct alternatives likeliest."""
    usable = [e for e in examples if e.correct.any() and e.weight and not e.correct.all()]
    usable.sort(key=lambda example: len(example.correct))
    values = np.vstack([example.values for example in usable])
    mean, spread = values.mean(axis=0), values.std(axis=0)
    free = (spread > 0) & np.array([name not in FIXED for name in names])
    # A feature that rarely fires would be blown up by its small spread.
    scale = free / np.maximum(spread, 0.25)
    batches = [
        _padded(
            [e._replace(values=(e.values - mean) * scale) for e in usable[n : n + _LISTS_AT_ONCE]]
        )
        for n in range(0, len(usable), _LISTS_AT_ONCE)
    ]
    torch.manual_seed(seed)
    direct, hidden = torch.nn.Linear(len(names), 1, bias=False), torch.nn.Linear(len(names), units)
    output = torch.nn.Linear(units, 1, bias=False)
    torch.nn.init.zeros_(direct.weight)
    optimizer = torch.optim.AdamW(
        [p for part in (direct, hidden, output) for p in part.parameters()],
        weight_decay=_WEIGHT_DECAY,
    )
    steps = _EPOCHS * len(batches)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, _LEARNING_RATE, total_steps=steps)
    for _ in range(_EPOCHS):
        for number in torch.randperm(len(batches)).tolist():
            rows, present, correct, weights = batches[number]
            # A list's alternatives lose the same units, or the noise would drown their differences.
            kept = torch.nn.functional.dropout(torch.ones(len(rows), 1, units), _DROPOUT)
            scores = (direct(rows) + output(hidden(rows).relu() * kept)).squeeze(-1)
            every, right = (scores.masked_fill(~m, -1e4).logsumexp(1) for m in (present, correct))
            optimizer.zero_grad()
            ((every - right) @ weights / _LISTS_AT_ONCE).backward()
            optimizer.step()
            schedule.step()
    inputs = hidden.weight.detach().double().numpy() * scale
    biases = hidden.bias.detach().double().numpy() - inputs @ mean
    linear = direct.weight.detach().double().numpy()[0] * scale
    kept_columns = np.flatnonzero(free).tolist()
    return {names[n]: round(float(linear[n]), 4) for n in kept_columns}, HiddenLayer(
        {names[n]: tuple(inputs[:, n].round(4).tolist()) for n in kept_columns},
        tuple(biases.round(4).tolist()),
        tuple(output.weight.detach().double().numpy()[0].round(4).tolist()),
    )


def _padded(examples: Sequence[Example]) -> tuple[torch.Tensor, ...]:
    shape = len(examples), len(examples[-1].correct)
    rows = np.zeros((*shape, examples[0].values.shape[1]), np.float32)
    present, correct = np.zeros((2, *shape), bool)
    for number, example in enumerate(examples):
        size = len(example.correct)
        rows[number, :size], correct[number, :size] = example.values, example.correct
        present[number, :size] = True
    weights = np.array([example.weight for example in examples], np.float32)
    return tuple(map(torch.from_numpy, (rows, present, correct, weights)))
