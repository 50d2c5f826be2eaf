"""Translate entity mentions with your own system, and spell the words that it does not know.

python serve/entities_with_your_mt.py
"""

import onoma
from onoma import mt

DICTIONARY = {"جنوب": "Southern", "نهر": "River"}


def translate(phrases: list[str]) -> list[str | None]:
    """Call your MT system here. None means that it does not know the phrase."""
    return [DICTIONARY.get(phrase) for phrase in phrases]


model = onoma.Transliterator.load("ar-en")
print(
    *mt.translate_entities(model, ["جنوب كاليفورنيا", "نهر هدسون"], translate=translate), sep="\n"
)
