"""From a line to its ranked spellings. Start at `speller`."""
