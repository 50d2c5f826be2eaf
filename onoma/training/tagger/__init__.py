"""Train the tagger for running text."""
