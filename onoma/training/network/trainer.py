"""The training loop, on `accelerate`: one CPU, one GPU, or many of either under `torchrun`."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import NoReturn

import torch
from accelerate import Accelerator
from accelerate.utils import broadcast, set_seed
from torch.utils.tensorboard import SummaryWriter
from tqdm import tqdm

from onoma.neural.settings import TrainingSettings
from onoma.training.network.checkpoint import Checkpoint
from onoma.training.network.devices import prefetched
from onoma.training.network.examples import Batch, TrainingExamples
from onoma.training.network.optimizers import make_optimizers
from onoma.training.network.sampling import BATCHES_PER_BLOCK
from onoma.training.network.transformer import Network, add_dropout, keep_stream_in_bfloat16
from onoma.training.workspace import CHECKPOINT_FILE, LOGS_FOLDER

logger = logging.getLogger(__name__)

_WARM_UP = 0.03
_MOST_GRADIENT_NORM = 10.0
# Reading a number from a GPU waits for all its queued work, so neither is done at every step.
_STEPS_BETWEEN_LOGS = 20
_STEPS_BETWEEN_CLOCKS = 8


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
        keep_stream_in_bfloat16(network)
        add_dropout(network, settings.dropout)
        # The optimizers are not given to `prepare`, or each would update the shared loss scale.
        self._model = accelerator.prepare(network)
        self._optimizers = make_optimizers(network, settings)
        self._state = Checkpoint()
        if (folder / CHECKPOINT_FILE).exists():
            self._resume(Checkpoint.load(folder / CHECKPOINT_FILE, settings))
        set_seed(seed + self._state.step, device_specific=True)

    def train(
        self, examples: TrainingExamples, dev: Sequence[Batch], seconds: float = math.inf
    ) -> None:
        """Run the schedule out within the set steps and `seconds`; keep the best weights."""
        state, settings, accelerator = self._state, self._settings, self._accelerator
        per_step = settings.batch_size * settings.accumulate * accelerator.num_processes
        state.planned_examples = state.planned_examples or math.ceil(
            settings.steps * per_step if settings.steps else settings.epochs * examples.per_epoch
        )
        state.position = state.position.dealt_to(accelerator.num_processes, settings.batch_size)
        is_timed = math.isfinite(self._as_on_leader(seconds))
        leader = accelerator.is_main_process
        with (
            prefetched(self._own_batches(examples), BATCHES_PER_BLOCK) as batches,
            SummaryWriter(str(self._folder / LOGS_FOLDER)) if leader else nullcontext() as log,
            tqdm(total=100, unit="%", desc="network", disable=None if leader else True) as bar,
        ):
            clock = saved = time.monotonic()
            while state.progress < 1:
                before = state.progress
                least = min(0.5, 0.5 * per_step / state.planned_examples)
                rate = settings.learning_rate * _schedule(max(before, least))
                loss = self._step(batches, rate)
                state.step += 1
                state.examples += per_step
                state.position = state.position.after(settings.accumulate)
                state.seconds += time.monotonic() - clock
                clock = time.monotonic()
                shares = (state.examples / state.planned_examples, before)
                state.progress = min(
                    1.0, max(*shares, self._time_share(seconds) if is_timed else 0)
                )
                if log is None:
                    continue
                bar.update(int(100 * state.progress) - bar.n)
                if state.step % _STEPS_BETWEEN_LOGS == 1:
                    log.add_scalar("train/loss", loss, state.step)
                    log.add_scalar("train/learning_rate", rate, state.step)
                if int(state.progress * settings.evaluations) > int(before * settings.evaluations):
                    self._evaluate(dev, loss, log, bar)
                if state.progress >= 1 or clock - saved > settings.checkpoint_seconds:
                    self._save()
                    saved = clock
        if leader:
            self._keep_best(dev)

    def _resume(self, state: Checkpoint) -> None:
        self._state = state
        self._network.load_state_dict(state.weights)
        for optimizer, stored in zip(self._optimizers, state.optimizers, strict=True):
            optimizer.load_state_dict(stored)
        if self._accelerator.scaler and state.scaler:
            self._accelerator.scaler.load_state_dict(state.scaler)
        if self._accelerator.is_main_process:
            logger.info(
                "network: resuming at step %d, %.0f%% done", state.step, 100 * state.progress
            )

    def _own_batches(self, examples: TrainingExamples) -> Iterator[Batch]:
        accelerator = self._accelerator
        batches = examples.batches(self._state.position, accelerator.process_index)
        if accelerator.device.type != "cuda":
            return batches
        return _pinned(batches, accelerator.device)

    def _as_on_leader(self, value: float) -> float:
        if self._accelerator.num_processes == 1:
            return value
        return float(broadcast(torch.tensor([value], device=self._accelerator.device)).item())

    def _time_share(self, seconds: float) -> float:
        """Clocks differ between processes, and all must stop at the same step."""
        if self._accelerator.num_processes > 1 and self._state.step % _STEPS_BETWEEN_CLOCKS:
            return 0.0
        return self._as_on_leader(self._state.seconds / seconds)

    def _step(self, batches: Iterator[Batch], rate: float) -> torch.Tensor:
        accelerator, parts = self._accelerator, self._settings.accumulate
        self._model.train()
        losses = []
        for part in range(parts):
            with accelerator.no_sync(self._model) if part < parts - 1 else nullcontext():
                # Averaged over names, not letters, so a name weighs the same in any batch.
                loss = self._summed_loss(self._model, next(batches))
                loss = loss / (self._settings.batch_size * parts)
                accelerator.backward(loss)
            losses.append(loss.detach())
        self._update(rate)
        return torch.stack(losses).sum()

    def _update(self, rate: float) -> None:
        """Under fp16, both optimizers unscale once, and step or skip together."""
        scaler = self._accelerator.scaler
        for optimizer in self._optimizers if scaler else ():
            scaler.unscale_(optimizer)
        norm = torch.nn.utils.clip_grad_norm_(self._model.parameters(), _MOST_GRADIENT_NORM)
        # Clipping spreads one optimizer's overflow to the gradients of the other.
        overflowed = scaler is not None and not norm.isfinite()
        for optimizer in self._optimizers:
            for group in optimizer.param_groups:
                group["lr"] = rate
            if not overflowed:
                optimizer.step()
            optimizer.zero_grad()
        if scaler:
            scaler.update()

    def _evaluate(
        self, dev: Sequence[Batch], loss: torch.Tensor, log: SummaryWriter, bar: "tqdm[NoReturn]"
    ) -> None:
        state, dev_loss = self._state, self._dev_loss(dev)
        state.remember(dev_loss, self._network.state_dict(), self._settings.average_best)
        log.add_scalar("dev/loss", dev_loss, state.step)
        bar.set_postfix(dev_loss=dev_loss)
        message = f"network: step {state.step}, loss {loss:.3f}, dev loss {dev_loss:.3f}"
        logger.log(logging.INFO if bar.disable else logging.DEBUG, message)

    def _summed_loss(self, model: torch.nn.Module, batch: Batch) -> torch.Tensor:
        device = self._accelerator.device
        # Only CUDA keeps the memory of an unfinished copy alive.
        queued = device.type == "cuda"
        inputs = {name: value.to(device, non_blocking=queued) for name, value in batch.items()}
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
        scaler = self._accelerator.scaler
        self._state.scaler = scaler.state_dict() if scaler else {}
        self._state.save(self._folder / CHECKPOINT_FILE)


def _pinned(batches: Iterator[Batch], device: torch.device) -> Iterator[Batch]:
    """In page-locked memory, from which a copy to the GPU need not be waited for."""
    # The current device is per thread, and pinning would otherwise take memory on the first GPU.
    if device.index is not None:
        torch.cuda.set_device(device)
    for batch in batches:
        yield {name: value.pin_memory() for name, value in batch.items()}


def _schedule(progress: float) -> float:
    return min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
