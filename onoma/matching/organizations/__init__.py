"""Compare organisations and addresses: by their distinctive words, whether spelled or translated."""
