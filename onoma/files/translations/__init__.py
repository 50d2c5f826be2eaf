"""Translators' files: reading their texts, and changing words with all else left as it was."""
