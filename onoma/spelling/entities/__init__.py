"""Organisations and addresses, which are partly spelled and partly translated. See `speller`."""
