"""Every adapter on a pretrained language model that translates FLORES into English.

python benchmarks/language_model.py DATA_DIR WORK_DIR [--translator google/gemma-3-270m]
    [--pair ru-en] [--lines 150] [--beams 1]

`--translator` is a name on the Hugging Face Hub, or a folder. It takes the shortest lines that
`names.tsv` has names for. Outputs are kept in WORK_DIR and reused.
"""

import argparse
import gzip
import hashlib
import json
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import torch
from flores import PAIRS, flores_names, read_set
from transformers import AutoModelForCausalLM, AutoTokenizer

from onoma import Transliterator, mt

ROWS_AT_ONCE = 30
Nbest = list[tuple[str, float]]


def examples_of(data: Path, language: str) -> list[list[str]]:
    """Two short pairs of news sentences with a name in them."""
    path = data / "bitext" / language.replace("ar", "") / "ntrex128.tsv.gz"
    with gzip.open(path, "rt", encoding="utf-8") as stream:
        pairs = [line.rstrip("\n").split("\t") for line in stream]
    with_name = re.compile(r"[\w ,]{20,50} [A-Z][a-z]+ [A-Z][a-z]+ [\w ,]{10,40}\.")
    return [pair for pair in pairs if with_name.fullmatch(pair[1])][:2]


def prompt_of(source: str, examples: Sequence[Sequence[str]], names: Transliterator | None) -> str:
    """With `names`, each sentence is followed by its glossary."""

    def block(text: str) -> str:
        terms = mt.glossary(names, [text], min_confidence=0) if names else None
        listed = "" if terms is None else f"Names: {'; '.join(map(str, terms))}\n"
        return f"Source: {text}\n{listed}English:"

    return "".join(f"{block(text)} {english}\n" for text, english in examples) + block(source)


class LanguageModel:
    def __init__(self, source: str, names: Transliterator, folder: Path, beams: int) -> None:
        self._source, self._names, self._folder, self._beams = source, names, folder, beams

    @cached_property
    def _loaded(self) -> tuple[Any, Any]:
        tokenizer: Any = AutoTokenizer.from_pretrained(self._source, padding_side="left")
        tokenizer.pad_token = tokenizer.pad_token or tokenizer.eos_token
        return tokenizer, AutoModelForCausalLM.from_pretrained(self._source, dtype=torch.float32)

    def translate(
        self, sources: Sequence[str], prompts: Sequence[str], *, processor: bool
    ) -> list[Nbest]:
        names = [t.to_dict() for t in self._names.tag_batch(sources)] if processor else None
        digest = hashlib.sha256(
            repr((self._source, prompts, names, self._beams)).encode()
        ).hexdigest()
        path = self._folder / f"{digest[:16]}.json"
        if not path.exists():
            order = sorted(range(len(sources)), key=lambda line: len(sources[line]))
            size, lists = max(1, ROWS_AT_ONCE // self._beams), dict[int, Nbest]()
            for start in range(0, len(order), size):
                lines = order[start : start + size]
                batch = [[texts[line] for line in lines] for texts in (sources, prompts)]
                lists.update(zip(lines, self._generate(batch[0], batch[1], processor), strict=True))
            path.write_text(json.dumps([lists[line] for line in range(len(sources))]))
        return [[(text, score) for text, score in own] for own in json.loads(path.read_text())]

    def _generate(self, sources: list[str], prompts: list[str], processor: bool) -> list[Nbest]:
        tokenizer, model = self._loaded
        # The examples are the same in every prompt, so the model reads them once for the batch.
        cut = prompts[0].rindex("\n", 0, prompts[0].rindex(sources[0])) + 1
        examples = tokenizer(prompts[0][:cut], return_tensors="pt").input_ids
        rests = [prompt[cut:] for prompt in prompts]
        own = tokenizer(rests, return_tensors="pt", padding=True, add_special_tokens=False)
        with torch.no_grad():
            cache = model(examples, logits_to_keep=1).past_key_values
        cache.batch_repeat_interleave(len(prompts) * self._beams)
        examples = examples.repeat(len(prompts), 1)
        line_ends = [tokenizer(end).input_ids[-1] for end in ("\n", "\n\n")]
        output = model.generate(
            torch.cat([examples, own.input_ids], 1),
            attention_mask=torch.cat([torch.ones_like(examples), own.attention_mask], 1),
            past_key_values=cache,
            logits_processor=[mt.NameLogitsProcessor(self._names, sources, tokenizer)] * processor,
            max_new_tokens=own.input_ids.shape[1] + 8,
            eos_token_id=[tokenizer.eos_token_id, *line_ends],
            pad_token_id=tokenizer.pad_token_id,
            do_sample=False,
            num_beams=self._beams,
            num_return_sequences=self._beams,
            return_dict_in_generate=True,
            output_logits=self._beams > 1,
        )
        if self._beams == 1:
            written = output.sequences[:, examples.shape[1] + own.input_ids.shape[1] :]
            texts = tokenizer.batch_decode(written, skip_special_tokens=True)
            return [[(text.strip(), 0.0)] for text in texts]
        return [
            [(h.text, h.features["system"]) for h in sorted(ranked, key=lambda h: h.index)]
            for ranked in mt.rerank_transformers(self._names, sources, output, tokenizer)
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--translator", default="google/gemma-3-270m")
    parser.add_argument("--pair", choices=[p for p in PAIRS if p.endswith("-en")], default="ar-en")
    parser.add_argument("--lines", type=int, default=150)
    parser.add_argument("--beams", type=int, default=1, help="above 1, the beams are also reranked")
    adapters = ("alone", "prompt", "processor", "prompt+processor")
    parser.add_argument("--adapters", nargs="+", choices=adapters, default=adapters)
    options = parser.parse_args()
    flores = read_set(options.data, options.pair)
    rows = zip(*flores[:2], flores_names(options.data), strict=True) if flores else ()
    chosen = sorted((row for row in rows if row[2]), key=lambda row: len(row[1]))[: options.lines]
    sources, references, entities = zip(*chosen, strict=True)
    names = Transliterator.load(options.pair, threads=1)
    examples, baseline = examples_of(options.data, names.languages[0]), None
    options.work.mkdir(parents=True, exist_ok=True)
    translator = LanguageModel(options.translator, names, options.work, options.beams)
    print(f"{len(sources)} lines\n| System | NEWA | p | chrF |\n|---|---|---|---|")
    for adapter in dict.fromkeys(["alone", *options.adapters]):
        prompts = [
            prompt_of(own, examples, names if "prompt" in adapter else None) for own in sources
        ]
        nbest = translator.translate(sources, prompts, processor="processor" in adapter)
        outputs = {adapter: [own[0][0] for own in nbest]}
        if options.beams > 1:
            outputs[f"{adapter}, reranked"] = [h[0].text for h in mt.rerank(names, sources, nbest)]
        repairs = mt.repair(names, sources, outputs[adapter])
        outputs[f"{adapter}, repaired"] = [repair.text for repair in repairs]
        baseline = baseline or outputs[adapter]
        for label, texts in outputs.items():
            measures = mt.score_translations(
                texts, names=entities, references=references, baseline=baseline
            ).measures
            newa, chrf = measures["NEWA all"], measures["chrF"]
            row = f"| {label} | {newa.value:.1f} | {newa.p_value:.3f} | {chrf.value:.2f} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
