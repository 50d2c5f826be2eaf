#!/usr/bin/env bash
# Decode with a trained Moses, offering it Onoma's spellings, and rerank its n-best lists.
#
#   serve/decode_with_moses.sh MOSES.ini TOKENISED_SOURCE TRAINING_SOURCE > translations
set -euo pipefail
ini=$1 source=$2 training=$3
nbest="$(mktemp)"
trap 'rm -f "$nbest"' EXIT

onoma mt moses --source "$source" --training-source "$training" |
  moses -f "$ini" -xml-input inclusive -n-best-list "$nbest" 100 distinct > /dev/null
onoma mt rerank --source "$source" --nbest "$nbest" --best
