"""Substring rules with costs: their language and their scorer."""
