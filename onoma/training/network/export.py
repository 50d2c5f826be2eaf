"""Export a trained network to CTranslate2, so that inference needs no PyTorch."""

from pathlib import Path

from ctranslate2.converters.transformers import MBartLoader

from onoma.neural.decoder import RUNTIME_FOLDER
from onoma.neural.vocabulary import END, VOCABULARY_FILE, Vocabulary
from onoma.training.network.transformer import Network, save_weights


def export_network(network: Network, vocabulary: Vocabulary, folder: Path) -> None:
    """Write the vocabulary, the int8 model that runs, and the weights that fine-tuning needs."""
    (folder / RUNTIME_FOLDER).mkdir(parents=True)
    (folder / VOCABULARY_FILE).write_bytes(vocabulary.model)
    save_weights(network, folder)
    network.config.normalize_before = True
    spec = MBartLoader().get_model_spec(network.cpu().float())
    spec.register_source_vocabulary(vocabulary.tokens)
    spec.register_target_vocabulary(vocabulary.tokens)
    spec.config.eos_token = END
    # Each request brings its own first token: the task.
    spec.config.decoder_start_token = None
    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(folder / RUNTIME_FOLDER))
