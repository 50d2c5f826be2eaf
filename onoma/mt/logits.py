"""Favour the suggested spellings while a `transformers` model generates."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from onoma.errors import InputError
from onoma.language.analyser import analyser_of
from onoma.mt.suggestions import Suggestion, suggest
from onoma.spelling.model import Model
from onoma.transliterator import Transliterator, model_of

_WORD_MARKS = "▁Ġ "
_SKELETONS = 2
# A language lists its commonest prefixes first.
_PREFIXES = 3
# Shorter pieces are mostly the starts of words, whether or not they are words too.
_SHORTEST_ORDINARY_WORD = 5


# Help with a name's first letters stays small: the model, not the suggestion, decides its place.
_MOST_HELP_TO_START = 2.0


class Pieces:
    """Spells names in a tokenizer's pieces, and finds the pieces that resemble them."""

    def __init__(self, model: Model, tokenizer: Any) -> None:
        if not callable(tokenizer) or not hasattr(tokenizer, "get_vocab"):
            raise InputError(
                f"a {type(tokenizer).__name__} is not a tokenizer of transformers: "
                "give the one that AutoTokenizer loads for the model"
            )
        self._tokenizer, self._resources = tokenizer, model.resources
        self.target = analyser_of(model.target)
        # A Marian model may write with other pieces than it reads.
        is_separate = getattr(tokenizer, "separate_vocabs", False)
        self._target_vocabulary = tokenizer.target_encoder if is_separate else None
        self._unknown = (
            tokenizer.target_encoder.get(str(tokenizer.unk_token))
            if is_separate
            else tokenizer.unk_token_id
        )
        known = model.extension(_no_vocabularies)
        if tokenizer not in known:
            known[tokenizer] = self._word_starts()
        self._by_skeleton = known[tokenizer]

    def of(self, text: str) -> tuple[int, ...]:
        """Nothing if the vocabulary cannot write the text."""
        # A many-to-many tokenizer has one vocabulary, and no target side until it has a language.
        side = "text" if getattr(self._tokenizer, "tgt_lang", "") is None else "text_target"
        try:
            tokens = self._tokenizer(**{side: text}, add_special_tokens=False)["input_ids"]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"the tokenizer cannot write {text.strip()!r} as a translation ({error!r}): "
                "check its tgt_lang"
            ) from error
        return () if self._unknown in tokens else tuple(tokens)

    def after(self, before: str, text: str) -> tuple[int, ...]:
        """The pieces of a text that is joined to what stands before it, and so starts no word."""
        start, both = self.of(f" {before}"), self.of(f" {before}{text}")
        return both[len(start) :] if start and both[: len(start)] == start else ()

    def is_blank(self, token: int) -> bool:
        return not self._tokenizer.decode([token]).strip()

    def resembling(self, word: str) -> set[int]:
        """The pieces with which another spelling of the word might start."""
        return {
            token
            for skeleton in self._skeletons(self._resources.target.key(word))
            for size in range(1, len(skeleton) + 1)
            for token in self._by_skeleton.get(skeleton[:size], ())
        }

    def _word_starts(self) -> dict[str, list[int]]:
        """By skeleton, the pieces that may begin a name: capitalised, if the script can be."""
        lexicon, target = self._resources.lexicon, self._resources.target
        if self.target.grammar.by_character:
            # Nothing shows which of its pieces start a word.
            return {}
        keys = {
            token: key
            for piece, token in (self._target_vocabulary or self._tokenizer.get_vocab()).items()
            if len(piece) > 1 and piece[0] in _WORD_MARKS and target.owns(piece[1])
            if piece[1:] == piece[1:].title()
            if (key := target.key(piece[1:])) not in self.target.stop_words
        }
        counts = lexicon.counts(lexicon.find(keys.values()))
        by_skeleton = defaultdict(list)
        for (token, key), ordinary in zip(keys.items(), counts.ordinary, strict=True):
            if not ordinary or len(key) < _SHORTEST_ORDINARY_WORD:
                for skeleton in self._skeletons(key):
                    by_skeleton[skeleton].append(token)
        return dict(by_skeleton)

    def _skeletons(self, key: str) -> Iterator[str]:
        """With a mark for an opening vowel, which a skeleton alone would lose."""
        skeletons = self._resources.lexicon.skeletons
        mark = "" if key and skeletons.of(key[0] + "a", limit=1)[0] else "^"
        return (mark + skeleton for skeleton in skeletons.of(key, limit=_SKELETONS))


def _no_vocabularies(_: Model) -> "WeakKeyDictionary[Any, dict[str, list[int]]]":
    return WeakKeyDictionary()


class _TokenSpelling(NamedTuple):
    tokens: tuple[int, ...]
    opening: int
    """The place of the first piece with a letter in it."""
    trust: float
    """From 0 to 1: that this is a name, and how this spelling compares with its best."""
    spaced: bool
    """Whether it starts with a space."""
    rivals: list[int]
    """The pieces that would start the same word in another spelling."""


class _MentionWord(NamedTuple):
    """One word of one mention."""

    spellings: list[_TokenSpelling]
    follows: bool
    """Whether the word before it in the list is the one before it in the name."""


class NameLogitsProcessor:
    """A logits processor for encoder-decoder and decoder-only models. Make one for each batch.

    Where the model is about to write something like a name of the source, a suggested spelling
    gets that probability. Each further piece is then raised, never above certainty. A mention that
    is written gets no more help; one that is only in the prompt still does.

    Args:
        model: A model with a tagger.
        sources: The sentences of the batch in its order, without any prompt around them.
        tokenizer: The tokenizer of the model that generates.
        strength: The most that a piece is raised, in log-probability.
        nbest: The most spellings to favour for a name.

    Raises:
        InputError: The tokenizer cannot write the spellings, or `strength` is negative. During
            generation, the batch or the model does not fit the sources or the tokenizer.
    """

    def __init__(
        self,
        model: Transliterator,
        sources: Sequence[str],
        tokenizer: Any,
        *,
        strength: float = 10.0,
        nbest: int = 3,
    ) -> None:
        if not 0 <= strength < math.inf:
            raise InputError(f"strength must be a number from 0 up, not {strength}")
        self._strength, pieces = strength, Pieces(model_of(model), tokenizer)
        self._sentences = [
            _without_shared_rivals([word for name in names for word in _words(name, pieces)])
            for names in suggest(model, sources, nbest)
        ]
        words = [word for sentence in self._sentences for word in sentence]
        spellings = [spelling for word in words for spelling in word.spellings]
        if len(words) > 2 and not spellings:
            raise InputError(
                "the tokenizer can write none of the names: "
                f"is it that of a model that translates into {model.languages[1]}?"
            )
        self._highest_token = max((max(*s.tokens, *s.rivals, 0) for s in spellings), default=0)
        self._prompts: list[list[int]] = []

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        if not self._sentences or len(input_ids) % len(self._sentences):
            raise InputError(
                f"a batch of {len(input_ids)} rows cannot belong to {len(self._sentences)} sources"
            )
        if self._highest_token >= scores.shape[-1]:
            raise InputError(
                f"the tokenizer is not this model's: it has a token {self._highest_token}, "
                f"and the model only {scores.shape[-1]}"
            )
        rows, beams = input_ids.tolist(), len(input_ids) // len(self._sentences)
        start = self._prompt_length(rows)
        scores = scores.clone()
        # Beams change places between steps, so each row's state is read from its tokens anew.
        for row, tokens in enumerate(rows):
            self._raise_next_pieces(scores[row], self._sentences[row // beams], tokens[start:])
        return scores

    def _prompt_length(self, rows: list[list[int]]) -> int:
        """The first step of a generation sees the prompt alone, and every later step extends it."""
        size = len(self._prompts[0]) if self._prompts else 0
        if [row[:size] for row in rows] != self._prompts:
            self._prompts = rows
        return len(self._prompts[0])

    def _raise_next_pieces(
        self, scores: Any, words: Sequence[_MentionWord], written: list[int]
    ) -> None:
        ends = _ends(words, written)
        if None not in ends:
            return
        certain, to_start = scores.logsumexp(0).item(), min(self._strength, _MOST_HELP_TO_START)
        raised: dict[int, float] = {}
        advanced = 0.0
        for spelling, done, is_next in _open_spellings(words, ends, written):
            token, trust = spelling.tokens[done], spelling.trust
            score = scores[token].item()
            if done > spelling.opening:
                advanced = max(advanced, to_start * trust)
            if done > spelling.opening or is_next:
                ceiling = max(score, certain + math.log(trust))
                score = min(score + self._strength * trust, ceiling)
            else:
                if spelling.rivals:
                    alike = scores[spelling.rivals].logsumexp(0).item() + math.log(trust)
                    score = max(score, min(alike, score + self._strength))
                score += to_start * trust
            raised[token] = max(score, raised.get(token, score))
        # Leaving a spelling unfinished gives back the help that starting it had.
        scores -= advanced
        for token, score in raised.items():
            scores[token] = score


def _open_spellings(
    words: Sequence[_MentionWord], ends: Sequence[int | None], written: list[int]
) -> Iterator[tuple[_TokenSpelling, int, bool]]:
    """Each spelling that could go on, its pieces so far, and whether its name is under way."""
    for place, word in enumerate(words):
        for spelling in word.spellings if ends[place] is None else ():
            for done in range(spelling.opening, min(len(spelling.tokens), len(written) + 1)):
                start = len(written) - done
                is_next = word.follows and ends[place - 1] == start
                fits = tuple(written[start:]) == spelling.tokens[:done]
                if fits and (spelling.spaced or not is_next):
                    yield spelling, done, is_next


def _words(suggestion: Suggestion, pieces: Pieces) -> Iterator[_MentionWord]:
    """Word by word, since a model often writes a surname without the given name."""
    joint, grammar = pieces.target.profile.word_separator, pieces.target.grammar
    size = len(next(iter(suggestion.spellings)).split(joint))
    for place in range(size):
        shares: dict[str, float] = defaultdict(float)
        for text, share in suggestion.spellings.items():
            if len(words := text.split(joint)) == size:
                shares[words[place]] += share
        spellings: dict[tuple[int, ...], _TokenSpelling] = {}
        for text, share in shares.items():
            trust = suggestion.name.probability * (share / max(shares.values())) ** 0.5
            spaced = pieces.of(f" {text}")
            # Byte-level vocabularies spell a word otherwise at the start of a line.
            ways = [spaced, pieces.of(text)]
            ways += [
                pieces.after(prefix, text) for prefix in grammar.prefixes[:_PREFIXES] if not place
            ]
            ways += [pieces.after(joint, text)] * bool(grammar.by_character)
            for tokens in filter(None, ways):
                opening = int(len(tokens) > 1 and pieces.is_blank(tokens[0]))
                rivals = pieces.resembling(text) if tokens == spaced and not opening else set()
                spellings.setdefault(
                    tokens, _TokenSpelling(tokens, opening, trust, tokens == spaced, sorted(rivals))
                )
        yield _MentionWord(list(spellings.values()), place > 0)


def _without_shared_rivals(words: list[_MentionWord]) -> list[_MentionWord]:
    """The start of another name of the sentence is no misspelling of this one."""
    starts = [{spelling.tokens[0] for spelling in word.spellings} for word in words]
    everyones = set().union(*starts)
    for word, own in zip(words, starts, strict=True):
        for spelling in word.spellings:
            spelling.rivals[:] = [t for t in spelling.rivals if t in own or t not in everyones]
    return words


def _ends(words: Sequence[_MentionWord], written: list[int]) -> list[int | None]:
    """Where in the output each word ends, if it is there. A place serves one mention."""
    taken: set[int] = set()
    ends: list[int | None] = [None] * len(words)
    sizes = [max((len(s.tokens) for s in word.spellings), default=0) for word in words]
    for number in sorted(range(len(words)), key=lambda number: -sizes[number]):
        places = (
            range(start, start + len(s.tokens))
            for s in words[number].spellings
            for start, token in enumerate(written)
            if token == s.tokens[0] and tuple(written[start : start + len(s.tokens)]) == s.tokens
        )
        if place := next((place for place in places if taken.isdisjoint(place)), None):
            taken.update(place)
            ends[number] = place.stop
    return ends
