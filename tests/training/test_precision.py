"""fp16's loss scaling, with PyTorch's own scaler on a CPU."""

import math

import pytest
import torch
from helpers import ARABIC, ENGLISH

from onoma.data.database import NamesDatabase, WordPair
from onoma.neural.settings import NetworkSettings, TrainingSettings
from onoma.training.network.devices import choose_precision, make_accelerator
from onoma.training.network.examples import TrainingExamples
from onoma.training.network.records import build_vocabulary
from onoma.training.network.trainer import Trainer
from onoma.training.network.transformer import build_network

WORDS = [WordPair("zaid", "زيد", 1, "", {}, "", True, "", 1)]
DATABASE = NamesDatabase(ENGLISH, ARABIC, {}, WORDS, [])
SCALE = 2.0**16

pytestmark = pytest.mark.usefixtures("fresh_accelerate")


def trainer_of(folder, *, scaled, steps=3):
    settings = TrainingSettings(steps=steps, batch_size=4, dropout=0, precision="fp32", threads=1)
    accelerator = make_accelerator(settings)
    accelerator.scaler = torch.amp.GradScaler("cpu", init_scale=SCALE) if scaled else None
    vocabulary = build_vocabulary(DATABASE, ())
    torch.manual_seed(0)
    network = build_network(NetworkSettings(width=8, feedforward=8, heads=1), vocabulary)
    trainer = Trainer(accelerator, network, settings, folder, seed=1)
    return trainer, network, TrainingExamples(DATABASE, vocabulary, settings, seed=1)


def test_both_optimizers_see_the_true_gradients(tmp_path):
    norms = {False: [], True: []}
    for scaled, seen in norms.items():
        trainer, _, examples = trainer_of(tmp_path, scaled=scaled)
        for optimizer in trainer._optimizers:
            optimizer.register_step_pre_hook(
                lambda own, *_, seen=seen: seen.append(
                    math.hypot(*(p.grad.norm() for p in own.param_groups[0]["params"]))
                )
            )
        for _ in range(2):
            trainer._step(examples.batches(), rate=0.01)
    assert len(norms[True]) == 4
    assert norms[True] == pytest.approx(norms[False], rel=1e-3)


@pytest.mark.parametrize(
    "overflowing", ["model.shared.weight", "model.encoder.layers.0.fc1.weight"]
)
def test_an_overflow_skips_both_optimizers_and_halves_the_scale_once(tmp_path, overflowing):
    trainer, network, examples = trainer_of(tmp_path, scaled=True)
    before = [parameter.clone() for parameter in network.parameters()]
    network.get_parameter(overflowing).register_hook(lambda gradient: gradient * math.inf)
    trainer._step(examples.batches(), rate=0.01)
    assert all(map(torch.equal, before, network.parameters()))
    trainer._save()
    resumed, *_ = trainer_of(tmp_path, scaled=True)
    assert resumed._accelerator.scaler.get_scale() == SCALE / 2


@pytest.mark.parametrize(("is_native", "expected"), [(True, "bf16"), (False, "fp16")])
def test_auto_never_picks_emulated_bf16(monkeypatch, is_native, expected):
    monkeypatch.setattr("torch.cuda.is_available", lambda: True)
    monkeypatch.setattr(
        "torch.cuda.is_bf16_supported",
        lambda including_emulation=True: is_native or including_emulation,
    )
    assert choose_precision("auto") == expected
