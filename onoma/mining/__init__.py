"""Find transliterated pairs in a bitext."""
