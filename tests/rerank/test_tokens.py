import pytest
import sentencepiece

from onoma.transliterator import model_of


@pytest.mark.parametrize("text", ["", " ", "ravel", " abd  allah ", "عبد الله", "a▁b ▁"])
def test_text_is_cut_into_tokens_as_sentencepiece_cuts_it(load, text):
    vocabulary = model_of(load("ar-en")).resources.decoder.vocabulary
    pieces = sentencepiece.SentencePieceProcessor(model_proto=vocabulary.model)
    assert vocabulary.encode(text) == pieces.encode(text, out_type=str)
