"""What Onoma knows of a language: profiles, normalising, the name parser, styles, countries."""
