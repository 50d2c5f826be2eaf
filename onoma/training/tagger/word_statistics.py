"""What the tagger knows of single words: how common each is, and what names look like."""

import logging
import math
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec

from onoma.language.profile import Profile
from onoma.model.bundle import TAGGER_FOLDER
from onoma.model.loading import Model
from onoma.tagging.features import ZIPF_STEPS
from onoma.tagging.finder import finder_of
from onoma.tagging.hashed import HashedCodes
from onoma.tagging.likeness import Likeness
from onoma.tagging.markup import OTHER, Sentence

logger = logging.getLogger(__name__)

_MOST_WORDS = 160_000


def learn_word_statistics(
    model: Model, mined: Sequence[Sentence], names: Sequence[str]
) -> tuple[HashedCodes, Likeness]:
    """Without names to learn from, a bundle's own tagger knows more than a user's text can show."""
    if not names and (model.folder / TAGGER_FOLDER).exists():
        describer = finder_of(model).tagger.describer
        return describer.frequencies, describer.likeness
    profile = model.resources.source
    words = [(t.key, label) for s in mined for t, label in zip(*s, strict=True) if t.key]
    shares = _published_shares(profile) or Counter(
        {key: n / len(words) for key, n in Counter(key for key, _ in words).items()}
    )
    zipf = {
        key: round(ZIPF_STEPS * (9 + math.log10(share)))
        for key, share in shares.most_common(_MOST_WORDS)
    }
    listed = {profile.folded(word) for name in names for word in profile.letters(name).split()}
    listed = listed or {key[int(label) :] for key, label in words if label != OTHER}
    ordinary = {key for key, label in words if label == OTHER}
    return HashedCodes.of(zipf), Likeness.train(sorted(listed), sorted(ordinary))


def _published_shares(profile: Profile) -> "Counter[str]":
    shares: Counter[str] = Counter()
    if find_spec("wordfreq") is None:
        logger.warning("wordfreq is not installed, so word frequencies come from the mark-up alone")
        return shares
    import wordfreq

    if profile.code in wordfreq.available_languages():
        for word, share in wordfreq.get_frequency_dict(profile.code).items():
            if profile.owns(word[0]):
                shares[profile.key(word)] += share
    return shares
