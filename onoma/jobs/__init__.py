"""Whole jobs on users' files: read the names, spell them, and write the file out again."""
