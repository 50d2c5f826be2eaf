"""Write a ranked word as its origin and the style want it: its article, and its word breaks."""

from functools import partial

from onoma.language.styles import Articles, with_compounds_parted
from onoma.model.options import SpellOptions
from onoma.rerank.resources import Resources
from onoma.rerank.written import Written

_SURELY_NATIVE = 0.8
_SHORTEST_COMPOUND = 7


class WordStyler:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self.articles = Articles(resources.source, resources.target)

    def word(self, text: str, letters: str, name: Written, way: str, options: SpellOptions) -> str:
        """`way` is how to write the article, or empty to keep its vowel."""
        target, uniform = self._resources.target, options.style != "usual"
        if self.articles.starts(letters) and (uniform or not name.is_famous):
            # A listed person's own vowel stays, unless the user asks for one style.
            insists = uniform or options.one_article or not name.is_listed
            way = way if insists or text[:1].upper() == way[:1] else ""
            text = self.articles.rewritten(text, way, partial(self._is_stem, letters))
        elif len(text) >= _SHORTEST_COMPOUND:
            parted = with_compounds_parted(text, target)
            # Geraldine ends like Nour El Din.
            text = parted if parted != text and self._nativeness(letters, 1) > 0.5 else text
        return self.articles.rewritten_inside(text, letters) if uniform else text

    def _is_stem(self, letters: str, rest: str) -> bool:
        resources = self._resources
        stems = resources.skeletons.of(self.articles.stem_of(letters))
        fits = resources.lexicon.skeletons.of(rest.lower(), limit=1)[0] in stems
        return fits and self._nativeness(letters, 0) > _SURELY_NATIVE

    def _nativeness(self, letters: str, default: float) -> float:
        model = self._resources.native_model
        return model.probability([self._resources.source.folded(letters)]) if model else default
