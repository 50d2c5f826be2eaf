"""A model on disk: its manifest, its versions and its loading."""
