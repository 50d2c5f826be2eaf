"""Join what the tagger and the linker find in a sentence and its translation."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from onoma.language.analyser import analyser_of
from onoma.language.tokens import Token, covered, touches
from onoma.results import Candidate
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.text.finder import finder_of
from onoma.text.linked import LinkedSentences, LinkedWords, SourceName
from onoma.text.linker import Linker
from onoma.text.links import Link
from onoma.text.mentions import Mention
from onoma.text.runs import Judged
from onoma.text.settings import ALIGNMENT, MENTIONS
from onoma.text.tagger import Verdict


class SentenceAligner:
    def __init__(self, model: Model) -> None:
        self._source, self._target = analyser_of(model.source), analyser_of(model.target)
        self.linker = Linker(model.resources, ALIGNMENT.enough_to_link)
        self._finder = finder_of(model)
        self._threshold = self._finder.threshold

    def align(self, pairs: Sequence[tuple[str, str]]) -> list[LinkedSentences]:
        finder = self._finder
        judged = finder.judge([source for source, _ in pairs])
        others = [self._target.tokens(translation) for _, translation in pairs]
        links = self.linker.link_all([(j.tokens, o) for j, o in zip(judged, others, strict=True)])
        hinted = [*map(self._with_links, judged, links)]
        mentions = finder.mentions.of(hinted, [finder.runs(own, self._threshold) for own in hinted])
        return [*map(self._aligned, judged, (text for _, text in pairs), others, links, mentions)]

    def _with_links(self, judged: Judged, links: Sequence[Link]) -> Judged:
        """A word that the translation spells out is a name, and its link shows the prefix."""
        verdicts, before = list(judged.verdicts), None
        for link in (link for link in links if link.kind == "name"):
            if not (places := self._named_by(link, judged)):
                continue
            first, prefix = verdicts[places[0]], self._source.clitic_of(link.prefix)
            beside = (
                before
                and before.end + 1 >= link.start
                and 0 <= link.target_start - before.target_end <= ALIGNMENT.widest_gap
            )
            tagged = first.probability >= self._threshold
            for place in places:
                verdicts[place] = Verdict(max(verdicts[place].probability, self._threshold), "")
            opens = bool(prefix) or (not beside and (first.opens or not tagged))
            # Only a glossary's entry is certain, and its verdict stands.
            if first.probability < 1:
                verdicts[places[0]] = verdicts[places[0]]._replace(prefix=prefix, opens=opens)
            else:
                verdicts[places[0]] = first
            before = link
        return judged._replace(verdicts=verdicts)

    def _named_by(self, link: Link, judged: Judged) -> Sequence[int]:
        """The tokens that the link shows to be a name, unless it is a chance likeness."""
        places = covered(judged.tokens, link.start, link.end)
        chances = [judged.verdicts[place].probability for place in places]
        plausible = [
            n for n, p in zip(places, chances, strict=True) if p >= ALIGNMENT.hardly_a_name
        ]
        if judged.tokens[places[0]].key in self._source.grammar.capitalised_words.split():
            return places if chances[0] >= self._threshold else ()
        if not self._finder.tagger:
            return places
        if self._source.is_character(judged.tokens[places[0]]) and max(chances) >= self._threshold:
            # The tagger knows better than the rules where a run of characters ends.
            return range(plausible[0], plausible[-1] + 1)
        return places if link.strength >= ALIGNMENT.strong_link or places[0] in plausible else ()

    def _aligned(
        self,
        judged: Judged,
        translation: str,
        others: Sequence[Token],
        links: Sequence[Link],
        mentions: Sequence[Mention],
    ) -> LinkedSentences:
        names = [name for mention in mentions for name in self._name(judged, mention)]
        aligned = LinkedSentences(
            self._target, judged.text, judged.tokens, translation, others, names, set()
        )
        starts = [name.tokens[0].start for name in names]
        for link in sorted(links, key=lambda link: -link.strength):
            rendering = self._with_article(
                aligned, covered(others, link.target_start, link.target_end)
            )
            name = names[place] if (place := bisect_right(starts, link.end - 1) - 1) >= 0 else None
            if name and (words := covered(name.tokens, link.start, link.end)):
                piece = LinkedWords(words, rendering, "spelled", link.strength)
                self._add(
                    aligned, name, piece if link.kind == "name" else piece._replace(kind="free")
                )
            elif link.kind != "name":
                aligned.taken.update(rendering)
        for name in names:
            name.pieces.sort(key=lambda piece: piece.words.start)
        return aligned

    def _with_article(self, aligned: LinkedSentences, rendering: range) -> range:
        before = aligned.others[max(0, rendering.start - 2) : rendering.start]
        has_hyphen = len(before) == 2 and before[1].text == "-"
        has_article = has_hyphen and before[0].key in self._target.profile.articles
        is_free = has_article and rendering.start - 2 not in aligned.taken
        return range(rendering.start - 2 * is_free, rendering.stop)

    def _add(self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords) -> None:
        """Several links may reach one word, as 圣 and 地亚哥 reach San Diego."""
        for place, own in enumerate(name.pieces):
            if not set(own.words).isdisjoint(piece.words):
                others = _spanning(own.others, piece.others)
                if len(others) <= len(own.others) + len(piece.others) + 1:
                    name.pieces[place] = own._replace(
                        words=_spanning(own.words, piece.words), others=others
                    )
                    aligned.taken.update(others)
                return
        if aligned.taken.isdisjoint(piece.others):
            aligned.add(name, self._on_a_spelling(aligned, name, piece))

    def _on_a_spelling(
        self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords
    ) -> LinkedWords:
        """A link that overlaps one of the model's spellings is that one: Machu, in Machu Picchu."""
        keys, size = name.spellings(piece.words, "", self._target.profile), len(piece.others)
        is_run = self._target.is_character(aligned.others[piece.others[0]])
        shortest, longest = (size // 2, max(map(len, keys))) if is_run else (size, size + 1)
        starts = range(max(0, piece.others.start - longest), piece.others.stop)
        found = (
            run
            for run in aligned.free_runs(starts, longest + 1)
            if run.stop > piece.others.start and len(run) > shortest
            if not aligned.keys(run).isdisjoint(keys)
        )
        return piece._replace(others=max(found, key=len, default=piece.others))

    def _name(self, judged: Judged, mention: Mention) -> Iterator[SourceName]:
        options, form = SpellOptions(ALIGNMENT.spellings, pieces=True), mention.forms[0]
        tagged = self._finder.mentions.tagged(judged, mention, options)
        if not tagged.candidates:
            return
        places, source, target = mention.words, self._source.profile, self._target.profile
        cuts = [*self._word_starts(judged, places, tagged.candidates[0]), len(places)]
        words = [places[start:end] for start, end in pairwise(cuts)]
        offsets = [*form.starts, len(form.text)]
        chances = [min(judged.verdicts[place].probability for place in own) for own in words]
        established = (
            target.key("".join(slot.text for slot in layout.slots))
            for chance, layout in (form.reading.established if form.reading else ())
            if chance > MENTIONS.established
        )
        yield SourceName(
            tagged,
            min(chances) >= self._threshold,
            [_as_one([judged.tokens[place] for place in own]) for own in words],
            [
                source.letters(form.text[offsets[start] : offsets[end]]).replace(" ", "")
                for start, end in pairwise(cuts)
            ],
            chances if self._finder.tagger else [1.0] * len(words),
            target.key(tagged.candidates[0].text) in established,
        )

    def _word_starts(self, judged: Judged, places: Sequence[int], best: Candidate) -> Iterator[int]:
        """Characters with no space between them are words as the best spelling parts them."""
        after_space = {
            piece.start for before, piece in pairwise(best.pieces) if before.text.endswith(" ")
        }
        for number, place in enumerate(places):
            is_inside = number and touches(judged.tokens, place)
            if not is_inside or judged.tokens[place].start in after_space:
                yield number


def _as_one(tokens: Sequence[Token]) -> Token:
    _, _, texts, letters, keys = zip(*tokens, strict=True)
    return Token(tokens[0].start, tokens[-1].end, *map("".join, (texts, letters, keys)))


def _spanning(one: range, other: range) -> range:
    return range(min(one.start, other.start), max(one.stop, other.stop))
