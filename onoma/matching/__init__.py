"""Whether two spellings are one name, and the search of a list for a name."""
