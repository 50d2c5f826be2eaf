"""Parse a line into the parts of its names, each with its role."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from onoma.errors import InputError
from onoma.language.endings import EndingClues, with_endings
from onoma.language.parts import Part, Role, joined, separator, visible, with_fixed, words_of
from onoma.language.profile import Profile
from onoma.language.typing_habits import (
    surely_mended,
    with_look_alikes_read,
    with_quotes_absorbed,
    with_signs_read,
)
from onoma.language.vocabularies import MARKS, Vocabularies, vocabularies_of

KINDS = ("person", "place", "organization")
_MOST_WORDS_IN_TERM = 4
_MOST_IN_SURNAME = 3
_SPELLED = (Role.NAME, Role.PARTICLE)


class Clues(NamedTuple):
    """What a model knows that a profile cannot."""

    is_native: Callable[[str], bool] = lambda key: True
    is_place: Callable[[str], bool] = lambda key: False
    fixed_spelling: Callable[[str], str] | None = None
    is_attested: Callable[[str], bool] = lambda key: False


_NO_CLUES = Clues()


class ParsedName(NamedTuple):
    phrases: tuple[tuple[Part, ...], ...]
    """Runs of parts with no other text between them, in the line's order."""
    inverted: bool
    """Whether the two phrases may be `Surname, Given`."""

    @property
    def parts(self) -> list[Part]:
        """With the given names first."""
        return [p for phrase in self.phrases[:: -1 if self.inverted else 1] for p in phrase]


def check_kind(kind: str | None) -> str:
    """The kind in lower case, or an empty string if it is to be estimated."""
    chosen = str(kind or "").strip().lower().replace("organisation", "organization")
    if chosen and chosen not in KINDS:
        raise InputError(f"unknown kind {kind!r}: choose one of {', '.join(KINDS)}")
    return chosen


def parse_name(
    text: str, profile: Profile, kind: str | None = None, target: str = "", clues: Clues = _NO_CLUES
) -> ParsedName:
    """Every word of the profile's script is in exactly one part.

    With a `target` language, a word that the profile cannot translate into it stays a name.
    """
    known = vocabularies_of(profile, target)
    text = with_signs_read(with_look_alikes_read(text, known), known)
    words = [surely_mended(word, text, known) for word in words_of(text, profile)]
    words = _bind_compounds(words, text, known, clues.is_native)
    words = with_endings(
        words, text, known, EndingClues(kind or "", clues.is_place, clues.is_attested)
    )
    if kind != "person":
        words = with_quotes_absorbed(words, text, known)
    if clues.fixed_spelling:
        words = with_fixed(words, text, profile, clues.fixed_spelling)
    line = _RoleFinder(text, known, kind or "", clues)
    phrases = tuple(tuple(line.with_roles(run)) for run in line.runs(words))
    return ParsedName(phrases, line.may_be_inverted(phrases))


class _RoleFinder:
    def __init__(self, text: str, known: Vocabularies, kind: str, clues: Clues) -> None:
        self._text, self._known, self._kind, self._clues = text, known, kind, clues

    def runs(self, words: Sequence[Part]) -> Iterator[list[Part]]:
        run: list[Part] = []
        for place, word in enumerate(words):
            if run and not self._continues(run, words[place:]):
                yield run
                run = []
            run.append(word)
        if run:
            yield run

    def with_roles(self, words: list[Part]) -> list[Part]:
        """Roles are peeled off both ends. What is left in the middle is the name itself."""
        known, before, after = self._known, list[Part](), list[Part]()
        if len(words) == 1:
            return [self._alone(words[0])]
        while len(words) > 1 and words[-1].role not in _SPELLED:
            after.append(words.pop())
        if self._kind != "person":
            self._peel(words, after, known.legal_forms, Role.SUFFIX, last=True)
            if known.grammar.legal_form_first:
                self._peel(words, before, known.legal_forms, Role.SUFFIX, last=False)
            self._peel_generic(words, before, after)
        while self._peel(words, before, known.titles, Role.TITLE, last=False):
            pass
        while self._peel(words, after, known.suffixes, Role.SUFFIX, last=True):
            pass
        return [*before, *(self._in_name(words, n) for n in range(len(words))), *after[::-1]]

    def may_be_inverted(self, phrases: Sequence[Sequence[Part]]) -> bool:
        if len(phrases) != 2 or self._kind not in ("", "person"):
            return False
        surname, given = phrases
        gap = visible(self._text[surname[-1].end : given[0].start]).strip()
        return (
            self._known.profile.punctuation.get(gap, gap) == ","
            and len(surname) <= _MOST_IN_SURNAME
            and all(part.role in _SPELLED for part in surname)
            and all(part.role != Role.GENERIC for part in given)
        )

    def _alone(self, word: Part) -> Part:
        """A title or generic word with no name beside it is a name, unless other text follows."""
        known, key, mark = self._known, self._key([word]), self._mark(word)
        if word.rendering or key in known.also_names:
            return word
        if self._are_initials([word]):
            return self._in_name([word], 0) if mark or self._text[: word.start].strip() else word
        if known.grammar.legal_form_first and key in known.legal_forms and self._kind != "person":
            return word._replace(role=Role.SUFFIX, rendering=known.legal_forms[key])
        follows = self._text[word.end + len(mark) :].lstrip()[:1].isalnum()
        if follows and (title := known.titles.get(key + mark.strip()) or known.titles.get(key)):
            return word._replace(role=Role.TITLE, end=word.end + len(mark), rendering=title)
        if (
            key in known.generics
            and self._kind != "person"
            and (follows or not known.grammar.generic_last)
        ):
            return word._replace(role=Role.GENERIC, rendering=known.generics[key])
        return self._in_name([word], 0) if mark or self._text[: word.start].strip() else word

    def _continues(self, before: Sequence[Part], rest: Sequence[Part]) -> bool:
        left = before[-1]
        known, gap = self._known, self._text[left.end : rest[0].start]
        if left.role not in _SPELLED and "{}" in left.rendering and rest[0].role in _SPELLED:
            # An ending closes its name.
            return False
        if rest[1:] and self._key(rest[:1]) in known.relations and not rest[0].rendering:
            # What follows is another person's name.
            return False
        if not gap or separator(gap, known.profile):
            return True
        gap, key = visible(gap).strip(), self._key([left])
        if gap and gap in MARKS:
            tables = (known.titles, known.qualifiers, known.generics)
            # The Ph of Ph.D. is in no table by itself.
            short = (
                self._key([left, rest[0]]) in known.suffixes
                or len(key) == 1
                or left.letters in known.initials
            )
            return short or any(form in table for table in tables for form in (key, key + gap))
        # Smith, Jr. and Acme, Inc.
        closing = self._key(rest)
        is_comma = known.profile.punctuation.get(gap, gap) in (",", ".,")
        are_suffixes = closing in known.suffixes and not self._may_be_initials(rest, before)
        are_suffixes |= all(self._key([word]) in known.suffixes for word in rest)
        return is_comma and (are_suffixes or closing in known.legal_forms)

    def _peel_generic(self, words: list[Part], before: list[Part], after: list[Part]) -> None:
        known, rest, ends = self._known, list(words), (list[Part](), list[Part]())
        follows = known.grammar.generic_last
        found = self._peel(rest, ends[0], known.generics, Role.GENERIC, last=False) or (
            follows and self._peel(rest, ends[1], known.generics, Role.GENERIC, last=True)
        )
        is_company = bool(before) or any(
            part.role != Role.TITLE and "{}" in part.rendering for part in after
        )
        if not found and not is_company and self._kind != "organization":
            return
        while self._peel_qualifier(rest, ends[1]):
            pass
        peeled = [*ends[0], *ends[1]]
        doubtful = len(peeled) == 1 and self._is_doubtful(peeled, rest)
        if doubtful and not (self._kind or is_company or self._clues.is_place(self._key(rest))):
            return
        words[:] = rest
        before += ends[0]
        after += ends[1]

    def _peel_qualifier(self, words: list[Part], into: list[Part]) -> bool:
        known, conjunction = self._known, self._known.grammar.conjunction
        if self._peel(words, into, known.qualifiers, Role.QUALIFIER, last=True):
            return True
        # The conjunction is joined to its word, and the table has it as a word of its own.
        key = self._key(words[-1:]).removeprefix(conjunction)
        if conjunction and len(words) > 1 and not words[-1].rendering and key in known.qualifiers:
            rendering = known.qualifiers[key].replace("{}", known.qualifiers.get(conjunction, "{}"))
            into.append(words.pop()._replace(role=Role.QUALIFIER, rendering=rendering))
            return True
        return False

    def _peel(
        self,
        words: list[Part],
        into: list[Part],
        table: Mapping[str, str],
        role: Role,
        *,
        last: bool,
    ) -> bool:
        """Move the longest term at one end, but never the last word that is left."""
        edge = self._known.profile.folded(words[-last].letters).replace(" ", "")
        if edge not in self._known.term_edges[last]:
            return False
        for size in range(min(_MOST_WORDS_IN_TERM, len(words) - 1) if table else 0, 0, -1):
            span = slice(-size, None) if last else slice(size)
            term, key = words[span], self._key(words[span])
            mark = self._mark(term[-1])
            rendering = table.get(key + mark.strip()) or table.get(key)
            if not rendering or any(word.rendering for word in term) or self._are_initials(term):
                continue
            others = words[: -size or None] if last else words[size:]
            if role != Role.GENERIC and self._may_be_initials(term, others):
                continue
            doubtful = role == Role.TITLE and not mark and size == 1
            doubtful = doubtful and self._is_doubtful(term, words[1:])
            if doubtful and self._key(words[size : size + 1]) not in table:
                continue
            letters = " ".join(word.letters for word in term)
            into.append(Part(role, letters, term[0].start, term[-1].end + len(mark), rendering))
            del words[span]
            return True
        return False

    def _is_doubtful(self, term: Sequence[Part], name: Sequence[Part]) -> bool:
        """Whether people bear the term as a name, and its case does not rule that out."""
        is_lower = self._text[term[0].start].islower() and self._text[name[0].start].isupper()
        is_marked = is_lower and self._known.grammar.lower_case_terms
        return self._key(term) in self._known.also_names and not is_marked

    def _may_be_initials(self, term: Sequence[Part], others: Sequence[Part]) -> bool:
        """H. E. is Bates's initials, but a title before a name that is whole without it."""
        known = self._known
        are_letters = len(term) > 1 and all(word.letters in known.initials for word in term)
        is_joined = "-" in self._text[term[0].start : term[-1].end]
        is_open = len(others) < 2 and self._key(term) not in known.legal_forms
        return are_letters and is_open and not is_joined

    def _are_initials(self, term: Sequence[Part]) -> bool:
        """г. is a city and г-н a title, but Г. and Г. Н. are initials."""
        if not self._known.grammar.initials_first:
            return False
        written = self._text[term[0].start : term[-1].end]
        are_letters = all(word.letters in self._known.initials for word in term)
        if len(term) == 1:
            return are_letters and not written.islower()
        return "." in written or (are_letters and "-" not in written)

    def _in_name(self, words: Sequence[Part], place: int) -> Part:
        known, word = self._known, words[place]
        if word.rendering:
            return word
        key, mark, following = self._key([word]), self._mark(word), words[place + 1 : place + 2]
        if place and key in known.numerals and (len(key) > 1 or not mark):
            closes = not following or self._key(following) in known.particles
            if closes and (len(key) > 1 or place == 1) and words[place - 1].role != Role.PARTICLE:
                forms = known.numerals[key].split("|")
                feminine = self._key(words[:1]) in known.reigning_women
                return word._replace(role=Role.SUFFIX, rendering=forms[-feminine])
        if word.letters in known.initials and self._is_initial(words, place):
            end = word.end + len(mark) * (mark.strip() == ".")
            return word._replace(role=Role.INITIAL, end=end, rendering=known.initials[word.letters])
        if key in known.particles and following:
            is_house = not known.houses and key == known.profile.key(known.grammar.house_article)
            return word._replace(role=Role.PARTICLE, rendering=known.house_word * is_house)
        return word

    def _is_initial(self, words: Sequence[Part], place: int) -> bool:
        known, word = self._known, words[place]
        is_last = place == len(words) - 1
        if self._mark(word).strip() == "." and (not is_last or len(word.letters) == 1):
            return True
        if self._key([word]) not in known.also_names:
            return len(word.letters) == 1 or not is_last
        neighbours = [*words[max(0, place - 1) : place], *words[place + 1 : len(words) - 1][:1]]
        return not is_last and any(other.letters in known.initials for other in neighbours)

    def _mark(self, word: Part) -> str:
        """The full stop or slash after a word, with any space before it."""
        rest = self._text[word.end : word.end + 2]
        mark = rest.lstrip()[:1]
        return rest[: rest.index(mark) + 1] if mark and mark in MARKS else ""

    def _key(self, words: Sequence[Part]) -> str:
        return self._known.key_of(words, self._text)


def _bind_compounds(
    words: Sequence[Part], text: str, known: Vocabularies, is_native: Callable[[str], bool]
) -> list[Part]:
    """A compound is at most a word, an article and a word: it can never swallow a whole name."""
    if len(words) < 2:
        return list(words)
    profile = known.profile
    bound: list[Part] = []
    for word in _with_articles(words, text, known, is_native):
        left = bound[-1] if bound else None
        if left and " " not in left.letters and Role.PARTICLE not in (left.role, word.role):
            between = separator(text[left.end : word.start], profile)
            if between and (
                profile.folded(left.letters) in known.compound_starts
                or (
                    profile.folded(word.letters) in known.compound_ends
                    and profile.folded(left.letters) not in known.particles
                )
                or any(profile.binds(left.letters, word.letters, s) for s in {between, " "})
            ):
                bound[-1] = joined(left, word)
                continue
        bound.append(word)
    return bound


def _with_articles(
    words: Sequence[Part], text: str, known: Vocabularies, is_native: Callable[[str], bool]
) -> list[Part]:
    profile, result = known.profile, list(words)
    for place in reversed(range(len(words) - 1) if known.articles else ()):
        article, word = result[place : place + 2]
        key, following = profile.folded(article.letters), profile.key(word.letters)
        assimilated = key in known.assimilated_articles and following.startswith(key[1:])
        between = separator(text[article.end : word.start], profile)
        if not between or not (assimilated or key in known.articles):
            continue
        if key == known.grammar.house_article and following in known.houses:
            result[place] = article._replace(role=Role.PARTICLE, rendering=known.house_word)
        # Al and Ed are given names too, where they come first.
        elif between == "-" or place or is_native(following):
            result[place : place + 2] = [joined(article, word)]
    return result
