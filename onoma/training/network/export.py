"""Export a trained network to CTranslate2, so that inference needs no PyTorch, and read it back."""

import copy
from pathlib import Path
from typing import Any

import torch
from ctranslate2.converters.transformers import MBartLoader

from onoma.neural.decoder import RUNTIME_FOLDER
from onoma.neural.vocabulary import END, VOCABULARY_FILE, Vocabulary
from onoma.training.network.embeddings import carried_over
from onoma.training.network.runtime_file import read_variables
from onoma.training.network.transformer import Network

_EMBEDDINGS, _STORED_EMBEDDINGS = "model.shared.weight", "decoder/embeddings/weight"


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
