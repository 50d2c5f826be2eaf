"""The training loop, on `accelerate`: one CPU, one GPU, or many of either under `torchrun`."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from datetime import timedelta
from pathlib import Path

import torch
from accelerate import Accelerator
from accelerate.utils import InitProcessGroupKwargs, broadcast, set_seed
from torch.utils.tensorboard import SummaryWriter
from tqdm import tqdm

from onoma.neural.settings import TrainingSettings
from onoma.training.network.checkpoint import Checkpoint
from onoma.training.network.examples import Batch, Examples
from onoma.training.network.transformer import Network, add_dropout

logger = logging.getLogger(__name__)

CHECKPOINT_FILE = "checkpoint.pt"
_WARM_UP = 0.03


def make_accelerator(settings: TrainingSettings) -> Accelerator:
    on_cpu = not (torch.cuda.is_available() or torch.backends.mps.is_available())
    precision = settings.precision
    if precision == "auto":
        if torch.cuda.is_available():
            precision = "bf16" if torch.cuda.is_bf16_supported() else "fp16"
        else:
            precision = "bf16" if on_cpu and _cpu_has_bfloat16() else "fp32"
    accelerator = Accelerator(
        cpu=on_cpu,
        mixed_precision="no" if precision == "fp32" else precision,
        # The other processes wait while the first builds the tables.
        kwargs_handlers=[InitProcessGroupKwargs(timeout=timedelta(hours=12))],
    )
    if settings.threads:
        torch.set_num_threads(settings.threads)
    return accelerator


class Trainer:
    def __init__(
        self,
        accelerator: Accelerator,
        network: Network,
        settings: TrainingSettings,
        folder: Path,
        *,
        seed: int,
    ) -> None:
        self._accelerator, self._network, self._settings = accelerator, network, settings
        self._folder = folder
        add_dropout(network, settings.dropout)
        self._model, *self._optimizers = accelerator.prepare(
            network, *_optimizers(network, settings)
        )
        self._state = Checkpoint()
        if (folder / CHECKPOINT_FILE).exists():
            self._state = Checkpoint.load(folder / CHECKPOINT_FILE)
            network.load_state_dict(self._state.weights)
            for optimizer, stored in zip(self._optimizers, self._state.optimizers, strict=True):
                optimizer.load_state_dict(stored)
            logger.info("network: resuming at step %d", self._state.step)
        set_seed(seed + self._state.step, device_specific=True)

    def train(self, examples: Examples, dev: Sequence[Batch], seconds: float = math.inf) -> None:
        """Run the schedule out within the set steps and `seconds`; keep the best weights."""
        state, settings, accelerator = self._state, self._settings, self._accelerator
        batches_per_step = settings.accumulate * accelerator.num_processes
        steps = settings.steps or math.ceil(
            settings.epochs * examples.per_epoch / (settings.batch_size * batches_per_step)
        )
        batches = examples.batches(
            state.batches + accelerator.process_index, accelerator.num_processes
        )
        leader = accelerator.is_main_process
        log = SummaryWriter(str(self._folder / "tensorboard")) if leader else None
        bar = tqdm(total=100, unit="%", desc="network", disable=None if leader else True)
        clock = saved = time.monotonic()
        while state.progress < 1:
            rate = settings.learning_rate * _schedule(max(state.progress, 0.5 / steps))
            loss = self._step(batches, rate)
            state.step += 1
            state.batches += batches_per_step
            state.seconds += time.monotonic() - clock
            clock = time.monotonic()
            before = state.progress
            # Clocks differ between processes, and all must stop at the same step.
            progress = min(1.0, max(before, state.step / steps, state.seconds / seconds))
            state.progress = broadcast(torch.tensor([progress], device=accelerator.device)).item()
            if log is None:
                continue
            bar.update(int(100 * state.progress) - bar.n)
            log.add_scalar("train/loss", loss, state.step)
            log.add_scalar("train/learning_rate", rate, state.step)
            if int(state.progress * settings.evaluations) > int(before * settings.evaluations):
                dev_loss = self._dev_loss(dev)
                state.remember(dev_loss, self._network.state_dict(), settings.average_best)
                log.add_scalar("dev/loss", dev_loss, state.step)
                message = f"network: step {state.step}, loss {loss:.3f}, dev loss {dev_loss:.3f}"
                bar.set_postfix(dev_loss=dev_loss)
                logger.log(logging.INFO if bar.disable else logging.DEBUG, message)
            if state.progress >= 1 or clock - saved > settings.checkpoint_seconds:
                self._save()
                saved = clock
        bar.close()
        if log is not None:
            log.close()
            self._keep_best(dev)

    def _step(self, batches: Iterator[Batch], rate: float) -> float:
        accelerator, parts = self._accelerator, self._settings.accumulate
        self._model.train()
        total = 0.0
        for part in range(parts):
            with accelerator.no_sync(self._model) if part < parts - 1 else nullcontext():
                # By name and not by letter: batches of one length then all weigh the same.
                loss = self._summed_loss(self._model, next(batches))
                loss = loss / (self._settings.batch_size * parts)
                accelerator.backward(loss)
            total += loss.item()
        accelerator.clip_grad_norm_(self._model.parameters(), 10.0)
        for optimizer in self._optimizers:
            for group in optimizer.param_groups:
                group["lr"] = rate
            optimizer.step()
            optimizer.zero_grad()
        return total

    def _summed_loss(self, model: torch.nn.Module, batch: Batch) -> torch.Tensor:
        inputs = {name: value.to(self._accelerator.device) for name, value in batch.items()}
        labels = inputs.pop("labels")
        logits = model(**inputs).logits.float()
        return torch.nn.functional.cross_entropy(
            logits.flatten(0, 1), labels.flatten(), reduction="sum"
        )

    def _dev_loss(self, dev: Sequence[Batch]) -> float:
        self._network.eval()
        with torch.no_grad():
            total = sum(self._summed_loss(self._network, batch).item() for batch in dev)
        return total / max(1, sum(len(batch["labels"]) for batch in dev))

    def _keep_best(self, dev: Sequence[Batch]) -> None:
        best_loss, best_weights = self._state.best[0]
        self._network.load_state_dict(self._state.average_of_best())
        average_loss = self._dev_loss(dev)
        if average_loss > best_loss:
            self._network.load_state_dict(best_weights)
        logger.info("network: dev loss %.3f at best, %.3f averaged", best_loss, average_loss)

    def _save(self) -> None:
        self._state.weights = self._network.state_dict()
        self._state.optimizers = [optimizer.state_dict() for optimizer in self._optimizers]
        self._state.save(self._folder / CHECKPOINT_FILE)


def _optimizers(network: Network, settings: TrainingSettings) -> list[torch.optim.Optimizer]:
    """Muon for the blocks' matrices, where it saves many steps, and AdamW for the rest."""
    matrices: list[torch.nn.Parameter] = []
    others: list[torch.nn.Parameter] = []
    for name, parameter in network.named_parameters():
        (matrices if parameter.ndim == 2 and ".layers." in name else others).append(parameter)
    return [
        torch.optim.Muon(
            matrices, weight_decay=settings.weight_decay, adjust_lr_fn="match_rms_adamw"
        ),
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.0),
    ]


def _schedule(progress: float) -> float:
    return min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))


def _cpu_has_bfloat16() -> bool:
    checks = (getattr(torch.cpu, f"_is_{n}_supported", bool) for n in ("avx512_bf16", "amx_tile"))
    return any(check() for check in checks)
