"""TMX, the exchange format of translation memories."""

from collections.abc import Iterator

from onoma.files.translations.inline_tags import InlineText
from onoma.files.translations.original import OriginalFile
from onoma.files.translations.units import TranslationUnit, Wording, is_in_language
from onoma.files.translations.xml_elements import ElementReader, XmlElement

_ANY_LANGUAGE = "*all*"


def read_tmx(file: OriginalFile) -> Iterator[TranslationUnit]:
    usual = ""
    for element in ElementReader(file, "tmx", ("header", "tu")):
        source = element.attributes.get("srclang", usual).lower().replace(_ANY_LANGUAGE, "")
        if element.name == "header":
            usual = source
            continue
        wordings = [_wording(file, variant) for variant in element.children("tuv")]
        # `en-US` names its own variant if there is one, so that `en-GB` may be a translation.
        originals = [own for own in wordings if own.language.lower() == source] or [
            own for own in wordings if source and is_in_language(own.language, source)
        ]
        yield TranslationUnit([own._replace(is_original=own in originals) for own in wordings])


def _wording(file: OriginalFile, variant: XmlElement) -> Wording:
    language, segments = variant.attributes.get("lang"), variant.children("seg")
    if not language or len(segments) != 1:
        raise file.malformed(variant.start, "<tuv> needs xml:lang and one <seg>")
    return Wording(language, InlineText().passage(segments[0]))
