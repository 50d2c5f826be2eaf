"""Learn a bundle's rules, lexicon and other tables."""
