"""Find how a translation rendered each source name, and the evidence for other spellings."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.language.segments import Unit
from onoma.language.tokens import Token, tokenise
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import WORD_COUNTS
from onoma.mining.linker import Linker
from onoma.mining.links import Link, whole_names
from onoma.model.loading import Model
from onoma.rerank.names import RankedName
from onoma.rerank.pool import Choice, Ranking
from onoma.tagging.finder import finder_of

FEATURES = (
    *("word_score", "name_score", "edits", "edit_share", "same_vowels", "known_name"),
    *("web_count", "on_web", "bearers", "listed", "places_count", "ordinary", "elsewhere"),
    *("system", "system_web_count", "system_on_web", "system_bearers", "system_listed"),
    *("system_ordinary", "system_no_name", "system_weak_link", "system_word_score"),
    *("system_listed_word_score", "system_reliability"),
)
# A system's spelling may be far off, and a poor link is still judged before anything changes.
_ENOUGH_TO_LINK = 1.5
_NEIGHBOURS_OFFERED = 8
_MOST_CHANGED = 0.7
_FLOOR = -12.0
_UNTAGGED = 0.8
_WEB, _PLACES, _ORDINARY = map(WORD_COUNTS.index, ("web", "places", "ordinary"))


@dataclass
class Rendering:
    """One word of a name in the translation, or the words that a glossary's entry covers."""

    line: int
    link: Link
    written: str
    name: tuple[str, ...]
    """The keys of the whole source name."""
    position: int
    fixed: str = ""
    spellings: dict[str, str] = field(default_factory=dict)
    """By key. The system's own is the first."""
    values: Floats = field(default_factory=lambda: np.zeros((0, len(FEATURES))))


class RenderingFinder:
    def __init__(self, model: Model) -> None:
        self._model, self._resources = model, model.resources
        self._linker = Linker(model.resources, _ENOUGH_TO_LINK)
        self._tagged = lru_cache(maxsize=1)(self._tag)

    def link(self, sources: Sequence[str], translations: Sequence[str]) -> list[list[Link]]:
        return [self._linker.link(*pair) for pair in zip(sources, translations, strict=True)]

    def find(
        self,
        sources: Sequence[str],
        translations: Sequence[str],
        links: Mapping[int, Sequence[Link]],
    ) -> list[Rendering]:
        """The lines in `links` are one document, whose spellings are evidence for each other."""
        names = [
            list(self._with_glossary(line, name, translations[line]))
            for line, own in links.items()
            for name in whole_names(own, sources[line], translations[line])
        ]
        elsewhere: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for rendering in (rendering for name in names for rendering in name):
            elsewhere[rendering.name[rendering.position]][self._key(rendering)].add(rendering.line)
        units = [
            tuple(
                Unit(r.link.source.replace(" ", ""), " " if r.position else "", r.fixed)
                for r in name
            )
            for name in names
        ]
        for name, ranked in zip(names, self._model.speller.rank(units), strict=True):
            for rendering in (rendering for rendering in name if not rendering.fixed):
                others = elsewhere[rendering.name[rendering.position]]
                self._weigh(rendering, name, ranked, others, sources[rendering.line])
        return [rendering for name in names for rendering in name]

    def _key(self, rendering: Rendering) -> str:
        return self._resources.target.key(rendering.written)

    def _with_glossary(
        self, line: int, links: Sequence[Link], translation: str
    ) -> Iterator[Rendering]:
        parts, first = [], 0
        while first < len(links):
            last, fixed = self._glossary_entry(links, first)
            source = " ".join(link.source for link in links[first : last + 1])
            parts.append(
                (
                    links[first]._replace(
                        source=source, end=links[last].end, target_end=links[last].target_end
                    ),
                    fixed,
                )
            )
            first = last + 1
        keys = tuple(self._resources.source.key(link.source) for link, _ in parts)
        for position, (link, fixed) in enumerate(parts):
            yield Rendering(
                line, link, translation[link.target_start : link.target_end], keys, position, fixed
            )

    def _glossary_entry(self, links: Sequence[Link], first: int) -> tuple[int, str]:
        if glossary := self._model.speller.glossary:
            for last in reversed(range(first, len(links))):
                letters = "".join(link.source for link in links[first : last + 1]).replace(" ", "")
                # The entry may have the article that the translation left out.
                for start in (self._linker.article_in(links[first].prefix), ""):
                    if fixed := glossary.spelling(start + letters):
                        return last, fixed
        return first, ""

    def _weigh(
        self,
        rendering: Rendering,
        name: Sequence[Rendering],
        ranked: RankedName,
        others: dict[str, set[int]],
        source: str,
    ) -> None:
        words, lexicon = self._model.speller.ranker.words, self._resources.lexicon
        own, word = self._key(rendering), ranked.query.words[rendering.position]
        in_name: dict[str, float] = defaultdict(float)
        for path, score in zip(ranked.paths, ranked.scores, strict=True):
            if len(path.keys) == len(name):
                in_name[path.keys[rendering.position]] += np.exp(score)
        ranking: Ranking = words.rank([word])[word]
        wanted = dict.fromkeys([own, *others, *in_name, *self._listed_near(own)])
        (scored,) = words.score_more([(ranking, wanted)], "translation")
        choices: list[Choice] = [
            scored[key]
            for key in dict.fromkeys([own, *scored])
            if key in others or _may_replace(own, key)
        ]
        keys = [choice.option.key for choice in choices]
        rendering.spellings = {c.option.key: words.written(c.option) for c in choices} | {
            own: rendering.written
        }
        entries = np.array([choice.option.entry for choice in choices], np.int64)
        counts, bearers = lexicon.log_counts(entries), np.log1p(lexicon.bearers(entries))
        scores = np.maximum([choice.score for choice in choices], _FLOOR)
        edits = np.array([Levenshtein.distance(own, key) for key in keys])
        system = np.arange(len(keys)) == 0
        listing = {
            "web_count": counts[:, _WEB] / 10,
            "on_web": counts[:, _WEB] > 0,
            "bearers": bearers,
            "listed": bearers > 0,
            "ordinary": counts[:, _ORDINARY] > 0,
            "word_score": scores,
        }
        columns = listing | {
            f"system_{label}": system * values for label, values in listing.items()
        }
        columns |= {
            "name_score": np.log([in_name.get(key, 0) + 1e-3 for key in keys]) * (len(name) > 1),
            "edits": edits,
            "edit_share": edits / len(own),
            "same_vowels": [self._vowels(key) == self._vowels(own) for key in keys],
            "known_name": self._known_with_neighbours(entries, rendering, name, ranked),
            "places_count": counts[:, _PLACES] / 10,
            "elsewhere": [bool(others.get(key, set()) - {rendering.line}) for key in keys],
            "system": system,
            "system_listed_word_score": system * (bearers > 0) * scores,
            "system_reliability": 0 * system,
            "system_no_name": system * (1 - self._probability(source, rendering.link)),
            "system_weak_link": system * max(0, 6 - rendering.link.strength),
        }
        rendering.values = np.array([columns[feature] for feature in FEATURES], float).T

    def _listed_near(self, key: str) -> list[str]:
        """The system's spelling has vowels that the source lacks, so words near it may be right."""
        lexicon = self._resources.lexicon
        entries = lexicon.look_up(lexicon.skeletons.of(key, limit=4))
        keys = lexicon.keys.take(entries)
        fame = np.log1p(lexicon.bearers(entries)) + lexicon.log_counts(entries)[:, _WEB] / 5
        edits = np.array([Levenshtein.distance(key, other) for other in keys])
        return [
            keys[row] for row in (edits - 0.4 * fame).argsort(kind="stable")[:_NEIGHBOURS_OFFERED]
        ]

    def _vowels(self, key: str) -> str:
        classes = self._resources.lexicon.header.classes
        return "".join(letter for letter in key if letter not in classes)

    def _known_with_neighbours(
        self, entries: Ids, rendering: Rendering, name: Sequence[Rendering], ranked: RankedName
    ) -> Floats:
        """The fame of the name that a spelling makes with the word before or after it."""
        lexicon, best = self._resources.lexicon, ranked.paths[0].keys
        fame = np.zeros(len(entries))
        for side in (rendering.position - 1, rendering.position + 1):
            if 0 <= side < len(name):
                for other in lexicon.find({self._key(name[side]), *best[side : side + 1]}):
                    pairs = np.stack([np.full(len(entries), other), entries], axis=1)
                    found = lexicon.find_names(
                        pairs if side < rendering.position else pairs[:, ::-1]
                    )
                    fame = np.maximum(
                        fame, (found >= 0) + lexicon.name_log_counts(found)[:, :2].sum(axis=1)
                    )
        return fame

    def _probability(self, source: str, link: Link) -> float:
        if not self._model.has_tagger:
            return _UNTAGGED
        words = self._tagged(source)
        return max((p for t, p in words if link.start < t.end and t.start < link.end), default=0)

    def _tag(self, source: str) -> list[tuple[Token, float]]:
        tokens = tokenise(source, self._resources.source)
        verdicts = finder_of(self._model).tagger.judge(tokens)
        return [(token, v.probability) for token, v in zip(tokens, verdicts, strict=True)]


def _may_replace(own: str, key: str) -> bool:
    """Not by taking off a plural's ending, nor by what is hardly the same word."""
    return own != f"{key}s" and Levenshtein.normalized_distance(own, key) <= _MOST_CHANGED
