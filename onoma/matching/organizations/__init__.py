"""Compare organisations and addresses by their distinctive words, spelled or translated."""
