"""Translate with a CTranslate2 model such as OPUS-MT, rerank its n-best, and repair the winner.

python serve/rerank_ctranslate2.py MODEL_DIR SOURCE.spm TARGET.spm "SENTENCE" ...
"""

import sys

import ctranslate2
from sentencepiece import SentencePieceProcessor

import onoma
from onoma import mt

folder, source_file, target_file, *sources = sys.argv[1:]
source_pieces, target_pieces = (
    SentencePieceProcessor(source_file),
    SentencePieceProcessor(target_file),
)
names = onoma.Transliterator.load("ar-en")

results = ctranslate2.Translator(folder).translate_batch(
    [[*source_pieces.encode(source, out_type=str), "</s>"] for source in sources],
    beam_size=8,
    num_hypotheses=8,
    return_scores=True,
    length_penalty=0,
)
reranked = mt.rerank_ctranslate2(names, sources, results, target_pieces.decode)
print(*mt.repair(names, sources, [hypotheses[0].text for hypotheses in reranked]), sep="\n")
