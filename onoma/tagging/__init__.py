"""Find the names in running text."""
