"""A bundle on disk and in memory, the speller that uses it, and its worker processes."""
