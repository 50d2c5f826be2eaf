"""Export a trained network to CTranslate2, so that inference needs no PyTorch, and read it back."""

import copy
import re
import struct
from collections import defaultdict
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import torch
from anyascii import anyascii
from ctranslate2.converters.transformers import MBartLoader
from numpy.typing import NDArray

from onoma.errors import BundleError
from onoma.neural.decoder import RUNTIME_FOLDER
from onoma.neural.vocabulary import ANY_ORIGIN, END, VOCABULARY_FILE, Vocabulary, origin_token
from onoma.training.network.transformer import Network

_EMBEDDINGS, _STORED_EMBEDDINGS = "model.shared.weight", "decoder/embeddings/weight"


# Letters that sound alike must still be told apart.
_OWN_SHARE = 0.5


_VERSION = 6
_TYPES = ("f4", "i1", "i2", "i4", "f2")


def export_network(network: Network, vocabulary: Vocabulary, folder: Path) -> None:
    """Write the vocabulary and the int8 model, which is enough to fine-tune from too."""
    (folder / RUNTIME_FOLDER).mkdir(parents=True)
    (folder / VOCABULARY_FILE).write_bytes(vocabulary.model)
    spec = _spec_of(network.cpu().float())
    spec.register_source_vocabulary(vocabulary.tokens)
    spec.register_target_vocabulary(vocabulary.tokens)
    spec.config.eos_token = END
    # Each request brings its own first token: the task.
    spec.config.decoder_start_token = None
    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(folder / RUNTIME_FOLDER))


@torch.no_grad()  # type: ignore[untyped-decorator]
def load_weights(network: Network, vocabulary: Vocabulary, folder: Path) -> None:
    """Load an exported network. Letters that it lacks start near those that sound like them."""
    stored = read_variables(folder / RUNTIME_FOLDER)
    weights = {name: p for name, p in network.named_parameters() if name != _EMBEDDINGS}
    flat = torch.nn.utils.parameters_to_vector(weights.values())
    for name, places in _places(network, list(weights)).items():
        flat[places] = torch.from_numpy(stored[name])
    sizes = [weight.numel() for weight in weights.values()]
    for weight, values in zip(weights.values(), flat.split(sizes), strict=True):
        weight.copy_(values.view_as(weight))
    embeddings = torch.from_numpy(stored[_STORED_EMBEDDINGS])
    network.get_parameter(_EMBEDDINGS).copy_(
        carried_over(embeddings, Vocabulary.load(folder), vocabulary)
    )


def _places(network: Network, names: list[str]) -> dict[str, torch.Tensor]:
    """Where each exported number comes from, found by exporting a copy whose weights count up.

    A float holds only 24 bits exactly, so each count goes through in two halves.
    """
    numbered, halves = copy.deepcopy(network).cpu().float(), []
    weights = [numbered.get_parameter(name) for name in names]
    counts = torch.arange(sum(weight.numel() for weight in weights))
    numbered.get_parameter(_EMBEDDINGS).fill_(-1)
    numbered.final_logits_bias.fill_(-1)
    for half in (counts >> 16, counts & 0xFFFF):
        torch.nn.utils.vector_to_parameters(half.float(), weights)
        exported = _spec_of(numbered).variables().items()
        halves.append({n: v.long() for n, v in exported if torch.is_tensor(v) and v.min() >= 0})
    return {name: high << 16 | halves[1][name] for name, high in halves[0].items()}


def _spec_of(network: Network) -> Any:
    network.config.normalize_before = True
    return MBartLoader().get_model_spec(network)


def carried_over(embeddings: torch.Tensor, stored: Vocabulary, wanted: Vocabulary) -> torch.Tensor:
    """A new token starts near the stored ones that are most like it, and so is learned sooner."""
    alike = defaultdict(list)
    for token, number in stored.ids.items():
        if not token.isascii() or len(token) > 1:
            alike[_likeness(token)].append(number)

    def start_of(token: str) -> torch.Tensor:
        likeness = _likeness(token)
        if likeness and likeness in alike:
            return embeddings[alike[likeness]].mean(dim=0)
        if token.startswith("<origin:"):
            return embeddings[stored.ids[origin_token(ANY_ORIGIN)]]
        letters = [stored.ids[letter] for letter in likeness if letter in stored.ids]
        return embeddings[letters].sum(dim=0) / max(1, len(letters)) ** 0.5

    noise = torch.randn(len(wanted.tokens), embeddings.shape[1]) * embeddings.std() * _OWN_SHARE
    return torch.stack(
        [
            embeddings[stored.ids[token]] if token in stored.ids else start_of(token) + own
            for token, own in zip(wanted.tokens, noise, strict=True)
        ]
    )


def _likeness(token: str) -> str:
    """A letter's Latin spelling, or a task without its language."""
    if len(token) == 1:
        return anyascii(token).lower()
    return "" if token.startswith("<origin:") else re.sub(":.*", ":", token)


def read_variables(folder: Path) -> dict[str, NDArray[np.float32]]:
    """By name, with the int8 ones scaled back."""
    with (folder / "model.bin").open("rb") as file:
        if (version := _number(file, "I")) != _VERSION:
            raise BundleError(f"cannot train from {folder}: its CTranslate2 format is {version}")
        _text(file)
        _number(file, "I")
        variables = dict(_variable(file) for _ in range(_number(file, "I")))
        aliases = [(_text(file), _text(file)) for _ in range(_number(file, "I"))]
    variables |= {alias: variables[name] for alias, name in aliases}
    scales = {name.removesuffix("_scale"): v for name, v in variables.items() if "_scale" in name}
    return {
        name: (values / scales[name][:, None] if name in scales else values).astype(np.float32)
        for name, values in variables.items()
    }


def _variable(file: BinaryIO) -> tuple[str, NDArray[Any]]:
    name = _text(file)
    shape = [_number(file, "I") for _ in range(_number(file, "B"))]
    kind = _TYPES[_number(file, "B")]
    return name, np.frombuffer(file.read(_number(file, "I")), kind).reshape(shape)


def _text(file: BinaryIO) -> str:
    return file.read(_number(file, "H"))[:-1].decode()


def _number(file: BinaryIO, kind: str) -> int:
    return int(struct.unpack(kind, file.read(struct.calcsize(kind)))[0])
