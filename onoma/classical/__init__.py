"""The five papers' systems, as engines that propose spellings."""
