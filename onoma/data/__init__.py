"""From sources to corpora: alignment, the names database, splits and Wikidata."""
