"""Score spellings and translations against references."""
