"""Deciding what to change in a translation. Start at `repairing`."""
