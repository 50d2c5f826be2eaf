"""The character encoder-decoder: a pre-norm Transformer with one shared embedding table."""

import random
from pathlib import Path
from typing import TypeAlias

import torch
from safetensors.torch import load_file, save_file
from transformers import MBartConfig, MBartForConditionalGeneration

from onoma.neural.settings import NetworkSettings
from onoma.neural.vocabulary import END, Vocabulary
from onoma.training.network.embeddings import carried_over

Network: TypeAlias = MBartForConditionalGeneration

WEIGHTS_FILE = "weights.safetensors"
MAX_POSITIONS = 128
_SCALE = ".scale"
_EMBEDDINGS = "model.shared.weight"


def build_network(settings: NetworkSettings, vocabulary: Vocabulary) -> Network:
    config = MBartConfig.from_dict(
        {
            "vocab_size": len(vocabulary.tokens),
            "d_model": settings.width,
            "encoder_layers": settings.encoder_layers,
            "decoder_layers": settings.decoder_layers,
            "encoder_ffn_dim": settings.feedforward,
            "decoder_ffn_dim": settings.feedforward,
            "encoder_attention_heads": settings.heads,
            "decoder_attention_heads": settings.heads,
            "activation_function": "relu",
            "max_position_embeddings": MAX_POSITIONS,
            "dropout": 0.0,
            "pad_token_id": vocabulary.pad_id,
            "bos_token_id": vocabulary.ids["<s>"],
            "eos_token_id": vocabulary.ids[END],
            "use_cache": False,
            # Names are so short that fused attention is slower than the plain products.
            "attn_implementation": "eager",
        }
    )
    return Network(config)


def add_dropout(network: Network, rate: float) -> None:
    """Drop parts of each block's output while training."""
    if rate:
        dropout = _PooledDropout(rate)
        for name, module in network.named_modules():
            if name.endswith(("out_proj", "fc2", "layernorm_embedding")):
                module.register_forward_hook(dropout)


class _PooledDropout:
    """On a CPU, drawing masks takes a quarter of a step; slices of one long mask cost nothing."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._pool = torch.empty(0)

    def __call__(self, module: torch.nn.Module, _: object, output: torch.Tensor) -> torch.Tensor:
        if not module.training or output.device.type != "cpu":
            return torch.nn.functional.dropout(output, self._rate, module.training)
        size = output.numel()
        if len(self._pool) < 2 * size:
            self._pool = (torch.rand(4 * size) >= self._rate).to(torch.uint8)
        start = random.randrange(len(self._pool) - size)
        mask = self._pool[start : start + size].view(output.shape).to(output.dtype)
        return output * mask.mul_(1 / (1 - self._rate))


def save_weights(network: Network, folder: Path) -> None:
    """A byte for each weight is enough to fine-tune from: it is all that inference uses."""
    weights = {}
    for name, parameter in network.named_parameters():
        weights[name] = parameter.detach().cpu().float()
        if parameter.ndim == 2:
            scale = weights[name].abs().amax(dim=1, keepdim=True).clamp(min=1e-8) / 127
            weights |= {name: (weights[name] / scale).round().to(torch.int8), name + _SCALE: scale}
    save_file(weights, folder / WEIGHTS_FILE)
    (folder / WEIGHTS_FILE).chmod(0o644)


def load_weights(network: Network, vocabulary: Vocabulary, folder: Path) -> None:
    """Load a stored network. Letters that it lacks start near those that sound like them."""
    weights = load_file(folder / WEIGHTS_FILE)
    stored = Vocabulary.load(folder)
    with torch.no_grad():
        for name, parameter in network.named_parameters():
            values = weights[name] * weights.get(name + _SCALE, 1)
            if name == _EMBEDDINGS:
                parameter.copy_(carried_over(values, stored, vocabulary))
            else:
                parameter.copy_(values)
