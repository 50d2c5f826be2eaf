"""Translate with a `transformers` model: favour the names' spellings, then rerank the beams.

python serve/generate_with_transformers.py MODEL_DIR "SENTENCE" ...
"""

import sys

from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

import onoma
from onoma import mt

folder, *sources = sys.argv[1:]
tokenizer = AutoTokenizer.from_pretrained(folder, local_files_only=True)
translator = AutoModelForSeq2SeqLM.from_pretrained(folder, local_files_only=True)
names = onoma.Transliterator.load("ar-en")

output = translator.generate(
    **tokenizer(sources, return_tensors="pt", padding=True),
    logits_processor=[mt.NameLogitsProcessor(names, sources, tokenizer)],
    max_new_tokens=120,
    num_beams=4,
    num_return_sequences=4,
    return_dict_in_generate=True,
    output_logits=True,
)
for hypotheses in mt.rerank_transformers(names, sources, output, tokenizer):
    print(hypotheses[0].text)
