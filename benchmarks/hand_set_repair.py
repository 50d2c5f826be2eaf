"""Switch off the hand-set numbers of repair and running text, a group at a time.

    python benchmarks/hand_set_repair.py DATA_DIR [--inputs FOLDER] [--only 'veto*' ...]

It repairs the dev lines of FLORES: Arabic from six systems and from the reference, and three other
pairs from one system each. For each group it gives the repaired lines that differ from today's, in
their text or in the names reported dropped; the Arabic lines whose tags and whose mined links
differ; and the change in mean NEWA and chrF of the six systems and of the other pairs.

`--inputs` is a folder with `repairs.tsv` (source, translation, right) and `sentences.tsv`
(sentence, names), whose failures are counted. A stage's answers are kept while its settings last.
"""

import argparse
import csv
import math
import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from fnmatch import fnmatch, fnmatchcase
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from flores import SYSTEMS, read_split
from sacrebleu.metrics.chrf import CHRF

from onoma import Transliterator, mt
from onoma.language.profile import Profile
from onoma.language.tokens import Token, tokenise
from onoma.repair import repairing
from onoma.repair.renderings import RenderingWeigher
from onoma.repair.settings import DECISIONS, RELIABILITY, RIVALS, TRANSLATED, UNLINKED, VETOES
from onoma.spelling.speller import Speller
from onoma.text import alignment, finder, linker
from onoma.text.entities import parse_entities
from onoma.text.mentions import Mentions
from onoma.text.settings import ALIGNMENT, LINKS, MENTIONS, SPANS, TAGGING
from onoma.text.spans import SpanMatcher
from onoma.transliterator import model_of

NEVER = math.inf
GROUPS: dict[str, tuple[object, dict[str, object]]] = {
    "decisions: margin if in use": (DECISIONS, {"margin_if_in_use": 0}),
    "decisions: not considered": (DECISIONS, {"not_considered": 0}),
    "decisions: most unlike": (DECISIONS, {"most_unlike": 1}),
    "decisions: two places": (DECISIONS, {"keeps_two_places": False}),
    "decisions: endings": (DECISIONS, {"keeps_endings": False}),
    "reliability: all": (RELIABILITY, {"usual_names": 1e12}),
    "reliability: margin": (RELIABILITY, {"margin": (0, 0)}),
    "reliability: square": (RELIABILITY, {"margin": (4, 0)}),
    "reliability: trust": (RELIABILITY, {"margin_of_trust": NEVER}),
    "veto: unheard of": (VETOES, {"unheard_of": False}),
    "veto: less faithful": (VETOES, {"less_faithful": False}),
    "veto: ordinary word": (VETOES, {"ordinary_word": False}),
    "veto: native name": (VETOES, {"native_name": False}),
    "veto: backed if sure": (VETOES, {"sure": NEVER}),
    "veto: word's fit": (VETOES, {"clear_choice": 0, "fits_as_well": NEVER}),
    "rivals: most changed": (RIVALS, {"most_changed": 1}),
    "rivals: likely": (RIVALS, {"likely": NEVER}),
    "rivals: derived words": (RIVALS, {"stems_compared": 0}),
    "rivals: renown": (RIVALS, {"renown": 0}),
    "unlinked: guesses": (UNLINKED, {"sure_enough_to_guess": NEVER}),
    "unlinked: beside the name": (UNLINKED, {"alike_beside_the_name": UNLINKED.alike}),
    "unlinked: flag": (UNLINKED, {"sure_enough_to_flag": 0}),
    "unlinked: flag if translated": (UNLINKED, {"sure_enough_if_translated": 0}),
    "translated: plainly a name": (TRANSLATED, {"meaning_plainly_a_name": NEVER}),
    "translated: several names": (TRANSLATED, {"meanings_of_several_names": NEVER}),
    "translated: a capital": (TRANSLATED, {"meaning_with_a_capital": NEVER}),
    "translated: unknown words": (TRANSLATED, {"unknown_with_capitals": NEVER}),
    "translated: epithet": (TRANSLATED, {"epithet": NEVER}),
    "translated: titles of others": (TRANSLATED, {"spares_titles_of_others": False}),
    "translated: leading words": (TRANSLATED, {"spares_leading_words": False}),
    "translated: also a spelling": (TRANSLATED, {"also_a_spelling": 0}),
    "tagging: stop word after name": (TAGGING, {"stop_word_after_name": 0}),
    "alignment: weaker links": (ALIGNMENT, {"enough_to_link": LINKS.enough_alone}),
    "alignment: chance likeness": (ALIGNMENT, {"hardly_a_name": 0}),
    "mentions: part of a name": (MENTIONS, {"part_of_a_name": 0}),
    "mentions: keep article": (
        MENTIONS,
        {"nisba_keeps_article": False, "native_keeps_article": False},
    ),
    "mentions: surer without article": (MENTIONS, {"surer_without_article": 0}),
    "mentions: neighbours": (MENTIONS, {"neighbours": 0}),
    "mentions: natives": (MENTIONS, {"natives_ignore_fame": False}),
    "links: attested": (LINKS, {"attested": -99}),
    "links: country": (LINKS, {"country": 0}),
    "links: neighbour": (LINKS, {"neighbour": 0}),
    "links: ordinary words": (LINKS, {"ordinary_word": 0, "opening_word": 0}),
    "links: extra words": (LINKS, {"extra_word": 0, "gain_of_a_word": -NEVER}),
    "links: far apart": (LINKS, {"far_apart": 0}),
    "links: adjective of a place": (LINKS, {"gain_without_ending": NEVER}),
    "spans: near skeletons": (SPANS, {"edits_from": ()}),
}
"""For each group, its settings and the values that switch it off."""

# The model, and under `flores-dev` the source, the translation and the reference.
ARABIC = [("ar-en", "source.ar", f"{own}.en", "reference.en") for own in (*SYSTEMS, "reference")]
OTHERS = [
    ("ru-en", "ru-en/source.ru", "ru-en/bergamot.en", "reference.en"),
    ("he-en", "he-en/source.he", "he-en/argos.en", "reference.en"),
    ("en-ar", "en-ar/source.en", "en-ar/opusmt.ar", "en-ar/reference.ar"),
]


class Outcome(NamedTuple):
    texts: list[str]
    dropped: list[list[int]]
    tags: list[list[object]]
    links: list[list[object]]
    newa: list[float]
    chrf: list[float]
    """For each of `ARABIC` and `OTHERS`; NEWA only for those into English."""
    failed: list[str]


class Experiment:
    def __init__(self, data: Path, inputs: Path | None) -> None:
        self._read = cache(lambda name: read_split(data, name, "dev"))
        self._entities = parse_entities(self._read("names.tsv"))
        self._repairs, self._sentences = (rows_of(inputs, n) for n in ("repairs", "sentences"))
        self._load = cache(partial(Transliterator.load, threads=1))
        self._chrf = CHRF()
        self._chrf_counts = cache(
            lambda text, right: self._chrf._extract_corpus_statistics([text], [[right]])[0]
        )
        self._names_found = cache(lambda text, n: sum(e.is_in(text) for e in self._entities[n]))
        self._model = ""
        """The model in use, under which the answers of a stage are kept."""
        self._tokenised: dict[tuple[str, int], Sequence[Token]] = {}
        self._keep_all_answers()

    def run(self) -> Outcome:
        outcome = Outcome([], [], [], [], [], [], [])
        # A new inspector, since it reads some settings when it is made.
        with patch.object(repairing, "Inspector", partial(repairing.Inspector)):
            for pair, source, translation, reference in (*ARABIC, *OTHERS):
                repairs = mt.repair(self._use(pair), self._read(source), self._read(translation))
                texts = [repair.text for repair in repairs]
                outcome.texts.extend(texts)
                outcome.dropped.extend([name.start for name in r.dropped] for r in repairs)
                counts = np.sum([*map(self._chrf_counts, texts, self._read(reference))], axis=0)
                outcome.chrf.append(self._chrf._compute_score_from_stats(counts.tolist()).score)
                if pair.endswith("-en"):
                    found = sum(map(self._names_found, texts, range(len(texts))))
                    outcome.newa.append(100 * found / sum(map(len, self._entities)))
            outcome.failed.extend(self._failures(self._use("ar-en")))
        model, sources = self._use("ar-en"), self._read("source.ar")
        for tagged in model.tag_batch(sources):
            outcome.tags.append([(n.start, n.end, n.candidates[0].text) for n in tagged.names])
        resources = model_of(model).resources
        pairs = [
            (self._tokens(source, resources.source), self._tokens(reference, resources.target))
            for source, reference in zip(sources, self._read("reference.en"), strict=True)
        ]
        self._model = "the miner, which asks more of a link"
        for links in linker.Linker(resources).link_all(pairs):
            outcome.links.append([link._replace(strength=0) for link in links])
        return outcome

    def _use(self, pair: str) -> Transliterator:
        self._model = pair
        return self._load(pair)

    def _tokens(self, text: str, profile: Profile) -> Sequence[Token]:
        if (key := (text, id(profile))) not in self._tokenised:
            self._tokenised[key] = tokenise(text, profile)
        return self._tokenised[key]

    def _failures(self, model: Transliterator) -> Iterator[str]:
        for row in self._repairs:
            (repair,) = mt.repair(model, [row["source"]], [row["translation"]])
            if not fnmatchcase(repair.text, row["right"]):
                yield repair.text
        for row in self._sentences:
            text = row["sentence"]
            if "|".join(text[n.start : n.end] for n in model.tag(text).names) != row["names"]:
                yield text

    def _keep_all_answers(self) -> None:
        # A kept answer is never freed, so its address serves as its key in the next stage.
        def pair_key(pair: Sequence[object]) -> Hashable:
            return id(pair[0]), id(pair[1])

        def piece_key(item: Any) -> Hashable:
            aligned, name, piece = item
            return aligned.translation, id(name.tagged), *name.pieces, *name.probabilities, piece

        def mention_key(item: Any) -> Hashable:
            return id(item[1]), item[2].nbest

        for module in (alignment, finder):
            patch.object(module, "tokenise", self._tokens).start()
        patch.multiple(linker, PairCosts=cache(linker.PairCosts), _CACHED=NEVER).start()
        self._keep(Speller, "rank", lambda name: name)
        self._keep(finder.NameFinder, "judge", str, TAGGING)
        self._keep(SpanMatcher, "matching", pair_key, SPANS, is_batch=False)
        self._keep(linker.Linker, "link_all", pair_key, SPANS, LINKS, ALIGNMENT)
        self._keep(Mentions, "of", lambda judged: (judged.text, *judged.verdicts), MENTIONS)
        self._keep(Mentions, "tagged", mention_key, is_batch=False)
        self._keep(RenderingWeigher, "weigh", piece_key, RIVALS, VETOES)
        of_text = (TAGGING, SPANS, LINKS, MENTIONS, ALIGNMENT)
        of_repair = (UNLINKED, TRANSLATED, RIVALS, VETOES)
        self._keep(repairing.Inspector, "inspect", tuple, *of_text, *of_repair)

    def _keep(
        self,
        owner: type,
        method: str,
        key: Callable[[Any], Hashable],
        *settings: object,
        is_batch: bool = True,
    ) -> None:
        """Make a method remember each item's answer, under the settings that it reads."""
        compute, known = getattr(owner, method), dict[Hashable, dict[Hashable, Any]]()

        def many(stage: object, items: Sequence[Any], *rest: Any) -> list[Any]:
            state = (self._model, *(value for own in settings for value in vars(own).values()))
            kept, keys = known.setdefault(state, {}), [*map(key, items)]
            if new := {k: item for k, item in zip(keys, items, strict=True) if k not in kept}:
                if is_batch:
                    kept.update(zip(new, compute(stage, [*new.values()], *rest), strict=True))
                else:
                    kept.update({k: compute(stage, *item) for k, item in new.items()})
            return [kept[k] for k in keys]

        setattr(owner, method, many if is_batch else lambda stage, *item: many(stage, [item])[0])


def rows_of(folder: Path | None, name: str) -> list[dict[str, str]]:
    lines = (folder / f"{name}.tsv").read_text("utf-8").splitlines() if folder else []
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def compared(today: Outcome, off: Outcome) -> list[str]:
    fields = ("texts", "dropped", "tags", "links")
    changed = [sum(map(operator.ne, getattr(today, f), getattr(off, f))) for f in fields]
    newa, chrf = np.subtract(off.newa, today.newa), np.subtract(off.chrf, today.chrf)
    six, others = slice(len(SYSTEMS)), slice(len(ARABIC), None)
    return [
        *map(str, changed),
        *(f"{own:+.2f}" for own in (newa[six].mean(), newa[len(SYSTEMS)], newa[others].mean())),
        *(f"{own:+.3f}" for own in (chrf[six].mean(), chrf[others].mean())),
        str(len(off.failed)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--inputs", type=Path)
    parser.add_argument("--only", nargs="+", default=["*"], help="patterns of group names")
    options = parser.parse_args()
    experiment = Experiment(options.data, options.inputs)
    today = experiment.run()
    print("NEWA", np.round(today.newa, 1), "chrF", np.round(today.chrf, 2), "failed", today.failed)
    print("| Off | Texts | Dropped | Tags | Links | NEWA: six | reference | others ", end="")
    print("| chrF: six | others | Inputs failed |\n" + "|---" * 11 + "|")
    for group, (settings, values) in GROUPS.items():
        if any(fnmatch(group, pattern) for pattern in options.only):
            with patch.dict(vars(settings), values):
                print("|", " | ".join([group, *compared(today, experiment.run())]), "|", flush=True)


if __name__ == "__main__":
    main()
