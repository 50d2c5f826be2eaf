"""Make sure that a spelling stands for the whole of its word.

On a word longer than any it was trained on, a network stops early or repeats itself.
"""

from collections.abc import Sequence

from onoma.neural.decoder import Prompt
from onoma.rerank.resources import Resources

Beam = dict[str, float]

# Shorter words are spelled whole, and the look at their consonants would only cost time.
_LONG_WORD = 8
_MOST_LETTERS_FOR_ONE = 8
_SHARE_LOST = 0.2
_SHARE_ADDED = 0.4
_CUTS = (-1, 0, 1)


class WholeSpellings:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources

    def covers(self, letters: str, spelling: str) -> bool:
        """Whether the two have about as many consonants. Silent letters need some slack."""
        length = len(self._resources.source.sounds(letters))
        if length < _LONG_WORD and len(spelling) <= 2 * length + 4:
            return True
        if len(spelling) > _MOST_LETTERS_FOR_ONE * length:
            return False
        wanted = [*map(len, self._resources.skeletons.of(letters))]
        found = [*map(len, self._resources.lexicon.skeletons.of(spelling))]
        lost, added = min(wanted) - max(found), min(found) - max(wanted)
        return lost < max(2, _SHARE_LOST * min(wanted)) and added < max(
            3, _SHARE_ADDED * max(wanted)
        )

    def search(self, prompts: Sequence[Prompt], width: int) -> list[Beam]:
        """The network's whole spellings. A word that has none is spelled in two halves."""
        found = self._resources.decoder.search(prompts, width)
        beams = [
            {text: score for text, score in beam.items() if self.covers(prompt.letters, text)}
            for prompt, beam in zip(prompts, found, strict=True)
        ]
        return [
            beam if beam or len(prompt.letters) < 4 else self._in_halves(prompt, width)
            for prompt, beam in zip(prompts, beams, strict=True)
        ]

    def _in_halves(self, prompt: Prompt, width: int) -> Beam:
        letters = prompt.letters
        cuts = [len(letters) // 2 + shift for shift in _CUTS]
        halves = [half for cut in cuts for half in (letters[:cut], letters[cut:])]
        beams = self.search([prompt._replace(letters=half) for half in halves], width)
        joined = [
            (first_score + second_score, first + second)
            for firsts, seconds in zip(beams[::2], beams[1::2], strict=True)
            for first, first_score in firsts.items()
            for second, second_score in seconds.items()
        ]
        beam: Beam = {}
        for score, text in sorted(joined, reverse=True)[:width]:
            beam.setdefault(text, score)
        return beam
