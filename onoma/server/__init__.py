"""The HTTP service and its page: a thin shell over the Python API."""
