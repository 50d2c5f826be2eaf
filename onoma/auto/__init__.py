"""Which model a name needs."""
