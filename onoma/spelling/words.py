"""Write a ranked name's words: their capitals, hyphens and accents, their articles and breaks."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from onoma.language.own_names import own_naming
from onoma.language.parts import APART, Name
from onoma.language.profile import Profile
from onoma.language.styles import Articles, is_scholarly, styled, with_compounds_parted
from onoma.lexicon import priors
from onoma.rerank.paths import NamePath
from onoma.rerank.pool import GLOSSARY, Option, Word
from onoma.rerank.resources import Resources
from onoma.rerank.words import CACHED_WORDS, WordRanker
from onoma.spelling.options import SpellOptions
from onoma.spelling.settings import WRITING


class Written(NamedTuple):
    words: list[str]
    """One for each unit of the name. Where two became one word, the second is empty."""
    separators: list[str]
    """What stands before each."""
    is_listed: bool = False
    is_famous: bool = False
    is_merged: bool = False
    is_house: bool = False

    @property
    def text(self) -> str:
        return "".join([a + b for a, b in zip(self.separators, self.words, strict=True)])


def written_words(ranker: WordRanker, name: Name, path: NamePath) -> Written:
    resources, between = ranker.resources, ranker.resources.target.word_separator
    if path.is_house:
        return _in_house_style(name, path, between)
    fixed = [GLOSSARY in choice.option.generators for choice in path.choices]
    spaced = len(name) > 1 and all(unit.separator in (" ", APART) for unit in name[1:])
    whole, is_famous = (
        _whole(resources, path)
        if spaced and not any(fixed) and not path.convention
        else ("", False)
    )
    if name[0].role:
        words, separators = _own_name(resources, path)
    elif whole:
        words, separators = _parted(whole, path.keys, resources.target)
    else:
        words = [
            choice.option.spelling if is_fixed else _alone(ranker, word, choice.option)
            for word, choice, is_fixed in zip(path.words, path.choices, fixed, strict=True)
        ]
        separators = [between if u.separator in (" ", APART) else u.separator for u in name]
        separators = separators[: len(words)]
        for place, word in enumerate(words):
            if place and not separators[place]:
                words[place] = word.lower()
            elif word.islower() and not fixed[place] and place == len(words) - 1:
                # A particle that leads up to nothing is a name.
                words[place] = word.capitalize()
    if is_merged := len(words) < len(name):
        pairs = zip(path.words, name, strict=False)
        after = 1 + next(n for n, (word, unit) in enumerate(pairs) if word.letters != unit.letters)
        words.insert(after, "")
        separators.insert(after, "")
    return Written(words, separators, bool(whole), is_famous or path.reordered, is_merged)


def _in_house_style(name: Name, path: NamePath, between: str) -> Written:
    """Its words are written already, a given name's second syllable with what joins it."""
    separators = [between if u.separator in (" ", APART) else u.separator for u in name]
    separators = ["", " ", ""][: len(name)] if name[0].role else separators
    return Written([choice.option.spelling for choice in path.choices], separators, is_house=True)


def _alone(ranker: WordRanker, word: Word, option: Option) -> str:
    """A native's name has no marks of a scholar's, as Il'ich, or of a foreigner's, as Germán.
    Where a convention gives its letters, it has no foreigner's breaks either, as de Min."""
    text, resources = ranker.written(option), ranker.resources
    is_plain = text.isascii() and text.isalpha()
    if (is_plain and text.istitle()) or word.nativeness <= 0 or resources.preferred is not None:
        return text
    naming = own_naming(resources.source)
    for convention in naming.conventions:
        usual = ranker.by_convention(word.key, word.letters, word.role, convention).option
        if usual.key == option.key:
            return ranker.written(usual)
    if is_plain:
        return text
    is_marked = naming.has_standard or is_scholarly(text, resources.target)
    if not is_marked and not text.isascii() and (option.entry or 0) > 0:
        ((at_home, _),) = resources.bearers.of(np.array([option.entry]))
        is_marked = not resources.target.write_accents and not at_home
    return styled(resources.target.spell(text), resources.target) if is_marked else text


def _own_name(resources: Resources, path: NamePath) -> tuple[list[str], list[str]]:
    """Kim Min-jun and Lü Xi'an, however the lists write these words elsewhere."""
    naming, words = own_naming(resources.source), []
    for word, key in zip(path.words, path.keys, strict=True):
        usual = naming.standard.spelled(word.letters, word.role)
        words.append(usual if resources.target.key(usual) == key else key)
    words[:2] = map(str.capitalize, words[:2])
    if GLOSSARY in (surname := path.choices[0].option).generators:
        words[0] = surname.spelling
    return words, ["", " ", naming.syllable_joint][: len(words)]


def _whole(resources: Resources, path: NamePath) -> tuple[str, bool]:
    """As a list writes the whole name, and whether it is famous or on the user's own list."""
    preferred, lexicon = resources.preferred, resources.lexicon
    if preferred is not None:
        entries = preferred.find(path.keys)
        name = int(preferred.find_names(entries[None])[0])
        if name >= 0:
            return preferred.written_name(name), True
        if (entries >= 0).any():
            return "", False
    listed = [-1 if (entry := own.option.entry) is None else entry for own in path.choices]
    if (name := lexicon.find_name(listed)) < 0:
        return "", False
    return lexicon.written_name(name), priors.is_famous_name(lexicon, np.array(listed))


def _parted(text: str, keys: tuple[str, ...], target: Profile) -> tuple[list[str], list[str]]:
    words = text.split(target.word_separator)
    if len(words) == len(keys) and "-" not in text:
        return words, ["", *[target.word_separator] * (len(words) - 1)]
    words, separators, start = [], [""], 0
    for key in keys[:-1]:
        end = start + 1
        while end < len(text) and len(target.key(text[start:end])) < len(key):
            end += 1
        after = end
        while after < len(text) and not text[after].isalpha():
            after += 1
        words.append(text[start:end])
        separators.append(text[end:after])
        start = after
    return [*words, text[start:]], separators


class WordStyler:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self.articles = Articles(resources.source, resources.target)
        self._styled = lru_cache(CACHED_WORDS)(self._style)

    def word(self, text: str, letters: str, name: Written, way: str, options: SpellOptions) -> str:
        """`way` is how to write the article, or empty to keep its vowel."""
        uniform = options.style != "usual"
        if name.is_house and not uniform:
            return text
        # A listed person's own vowel stays, unless the user asks for one style.
        if not (
            uniform or options.one_article or not name.is_listed or text[:1].upper() == way[:1]
        ):
            way = ""
        return self._styled(text, letters, way, uniform, name.is_famous)

    def _style(self, text: str, letters: str, way: str, uniform: bool, is_famous: bool) -> str:
        if self.articles.starts(letters) and (uniform or not is_famous):
            text = self.articles.rewritten(text, way, partial(self._is_stem, letters))
        elif len(text) >= WRITING.shortest_compound:
            parted = with_compounds_parted(text, self._resources.target)
            # Geraldine ends like Nour El Din.
            text = parted if parted != text and self._nativeness(letters, 1) > 0.5 else text
        return self.articles.rewritten_inside(text, letters) if uniform else text

    def _is_stem(self, letters: str, rest: str) -> bool:
        resources = self._resources
        stems = resources.skeletons.of(self.articles.stem_of(letters))
        fits = resources.lexicon.skeletons.of(rest.lower(), limit=1)[0] in stems
        return fits and self._nativeness(letters, 0) > WRITING.surely_native

    def _nativeness(self, letters: str, default: float) -> float:
        nativeness, key = self._resources.nativeness, self._resources.source.folded(letters)
        return nativeness.probability([key]) if nativeness.is_modelled else default
