"""Run the exported network on CTranslate2: beam search and forced decoding."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from onoma.neural.vocabulary import ANY_ORIGIN, Vocabulary
from onoma.runtime import PerProcess, usable_cores

RUNTIME_FOLDER = "int8"
_MAX_TOKENS = 120
_TOKENS_PER_BATCH = 640

Answer = TypeVar("Answer")


class Prompt(NamedTuple):
    letters: str
    task: str
    cluster: str = ANY_ORIGIN


class Decoder:
    def __init__(self, folder: Path, *, threads: int | None = None) -> None:
        """The network is read when first used, since the miner and classical engines need none."""
        self._folder = folder
        self._translator = PerProcess(partial(_load_translator, folder, threads or usable_cores()))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.load(self._folder)

    def search(self, prompts: Sequence[Prompt], beam: int) -> list[dict[str, float]]:
        """For each prompt, the likeliest spellings with their log-probabilities, best first."""
        inputs = [self._input(prompt) for prompt in prompts]

        def run(rows: list[int]) -> list[dict[str, float]]:
            results = self._translator.get().translate_batch(
                [inputs[row] for row in rows],
                [[prompts[row].task] for row in rows],
                max_batch_size=max(1, 192 // beam),
                beam_size=beam,
                num_hypotheses=beam,
                length_penalty=0,
                return_scores=True,
                disable_unk=True,
                max_decoding_length=min(_MAX_TOKENS, 5 * len(inputs[rows[0]]) + 4),
            )
            return [self._spellings(result.hypotheses, result.scores) for result in results]

        return _in_groups([len(tokens) for tokens in inputs], run)

    def sample(self, prompts: Sequence[Prompt], seed: int) -> list[str]:
        """A spelling for each prompt, drawn from the network's distribution."""
        import ctranslate2

        ctranslate2.set_random_seed(seed)
        results = self._translator.get().translate_batch(
            [self._input(prompt) for prompt in prompts],
            [[prompt.task] for prompt in prompts],
            max_batch_size=128,
            beam_size=1,
            sampling_topk=8,
            sampling_temperature=0.8,
            disable_unk=True,
            max_decoding_length=40,
        )
        return [self.vocabulary.decode(result.hypotheses[0]) for result in results]

    def score(self, requests: Sequence[tuple[Prompt, str]]) -> list[float]:
        """The log-probability of each text after its prompt."""
        encoded = {prompt: self._input(prompt) for prompt in {prompt for prompt, _ in requests}}
        inputs = [encoded[prompt] for prompt, _ in requests]
        outputs = [self._output(prompt, text) for prompt, text in requests]

        def run(rows: list[int]) -> list[float]:
            results = self._translator.get().score_batch(
                [inputs[row] for row in rows],
                [outputs[row] for row in rows],
                max_batch_size=_TOKENS_PER_BATCH,
                batch_type="tokens",
            )
            return [sum(result.log_probs) for result in results]

        return _in_groups([(len(i), len(o)) for i, o in zip(inputs, outputs, strict=True)], run)

    def _input(self, prompt: Prompt) -> list[str]:
        return self.vocabulary.input_tokens(prompt.letters, prompt.cluster)[-_MAX_TOKENS:]

    def _output(self, prompt: Prompt, text: str) -> list[str]:
        tokens = self.vocabulary.encode(text)[:_MAX_TOKENS]
        return [prompt.task, *(tokens[::-1] if prompt.task.startswith("<backwards") else tokens)]

    def _spellings(self, hypotheses: list[list[str]], scores: list[float]) -> dict[str, float]:
        spellings: dict[str, float] = {}
        for tokens, score in zip(hypotheses, scores, strict=True):
            spellings.setdefault(self.vocabulary.decode(tokens), score)
        return spellings


def _load_translator(folder: Path, threads: int) -> Any:
    import ctranslate2

    return ctranslate2.Translator(
        str(folder / RUNTIME_FOLDER), compute_type="int8", inter_threads=threads, intra_threads=1
    )


def _in_groups(
    shapes: Sequence[Hashable], run: Callable[[list[int]], list[Answer]]
) -> list[Answer]:
    """Run equal shapes together. Without padding, no answer depends on the rest of its batch."""
    groups = defaultdict(list)
    for row, shape in enumerate(shapes):
        groups[shape].append(row)
    answers: dict[int, Answer] = {}
    for rows in groups.values():
        answers.update(zip(rows, run(rows), strict=True))
    return [answers[row] for row in range(len(shapes))]
