"""Read the translations and their log-probabilities out of what `generate` returned."""

from typing import Any

from onoma.errors import InputError


def generated_texts(output: Any, tokenizer: Any) -> list[tuple[str, float]]:
    """Each sequence without its prompt, and the sum of its tokens' scores.

    `sequences_scores` will not do: it is divided by a power of the length that is not recorded.
    """
    steps = getattr(output, "scores", None)
    if not steps:
        raise InputError(
            "the output has no scores: generate with return_dict_in_generate=True "
            "and output_scores=True"
        )
    if not hasattr(tokenizer, "batch_decode"):
        raise InputError(f"a {type(tokenizer).__name__} is not a tokenizer of transformers")
    beams = getattr(output, "beam_indices", None)
    # A beam search may run on for some steps after the last sequence that it returns has ended.
    written = output.sequences[:, -(len(steps) if beams is None else beams.shape[1]) :].tolist()
    if beams is None:
        steps = [step.log_softmax(-1) for step in steps]
        ends = {tokenizer.eos_token_id, tokenizer.pad_token_id}
        rows = [[row] * _length(tokens, ends, tokenizer) for row, tokens in enumerate(written)]
    else:
        rows = [[row for row in own if row >= 0] for own in beams.tolist()]
    kept = [tokens[: len(own)] for tokens, own in zip(written, rows, strict=True)]
    sums = [
        sum(float(step[row, token]) for step, row, token in zip(steps, own, tokens, strict=False))
        for own, tokens in zip(rows, kept, strict=True)
    ]
    texts = tokenizer.batch_decode(kept, skip_special_tokens=True)
    return [(text.strip(), total) for text, total in zip(texts, sums, strict=True)]


def _length(tokens: list[int], ends: set[int | None], tokenizer: Any) -> int:
    """Without the padding, but with an end of sequence that the model chose."""
    size = next((place for place, token in enumerate(tokens) if token in ends), len(tokens))
    # Where the two are one token, a stop of another kind leaves no sign but this one.
    padded_with_end = tokenizer.pad_token_id in (None, tokenizer.eos_token_id)
    stopped = padded_with_end and size and tokenizer.decode(tokens[size - 1 : size]).endswith("\n")
    return size + (tokens[size : size + 1] == [tokenizer.eos_token_id] and not stopped)
