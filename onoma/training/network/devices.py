"""Choose the device and the precision, and join the other processes."""

import logging
from datetime import timedelta

import torch
from accelerate import Accelerator
from accelerate.utils import InitProcessGroupKwargs

from onoma.neural.settings import TrainingSettings

logger = logging.getLogger(__name__)


def make_accelerator(settings: TrainingSettings) -> Accelerator:
    precision = choose_precision(settings.precision)
    accelerator = Accelerator(
        cpu=_on_cpu(),
        mixed_precision="no" if precision == "fp32" else precision,
        # The other processes wait while the first builds the tables.
        kwargs_handlers=[InitProcessGroupKwargs(timeout=timedelta(hours=12))],
    )
    if settings.threads:
        torch.set_num_threads(settings.threads)
    return accelerator


def choose_precision(wanted: str) -> str:
    if wanted == "fp16" and _on_cpu():
        logger.warning("network: fp16 needs a GPU, so fp32 is used")
        return "fp32"
    if wanted != "auto":
        return wanted
    if torch.cuda.is_available():
        # A T4 or a V100 only emulates bf16, which is far slower than its fp16.
        return "bf16" if torch.cuda.is_bf16_supported(including_emulation=False) else "fp16"
    return "bf16" if _on_cpu() and _cpu_has_bfloat16() else "fp32"


def has_bfloat16() -> bool:
    return not _on_cpu() or _cpu_has_bfloat16()


def _on_cpu() -> bool:
    return not (torch.cuda.is_available() or torch.backends.mps.is_available())


def _cpu_has_bfloat16() -> bool:
    checks = (getattr(torch.cpu, f"_is_{n}_supported", bool) for n in ("avx512_bf16", "amx_tile"))
    return any(check() for check in checks)
