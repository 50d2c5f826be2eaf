"""The character encoder-decoder: a pre-norm Transformer with one shared embedding table."""

import random
from typing import TypeAlias

import torch
from transformers import MBartConfig, MBartForConditionalGeneration

from onoma.neural.settings import NetworkSettings
from onoma.neural.vocabulary import END, Vocabulary

Network: TypeAlias = MBartForConditionalGeneration

MAX_POSITIONS = 128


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


def keep_stream_in_bfloat16(network: Network) -> None:
    """Autocast keeps the sums between blocks in 32 bits, and a CPU is slow to convert them."""
    for stack in (network.model.encoder, network.model.decoder):
        stack.layernorm_embedding.register_forward_hook(
            lambda _, __, output: output.bfloat16() if torch.is_autocast_enabled("cpu") else output
        )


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
