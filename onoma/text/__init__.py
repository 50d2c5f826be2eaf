"""Names in running text: finding them, linking them to a translation, and mining a bitext."""
