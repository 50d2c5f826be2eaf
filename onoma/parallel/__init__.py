"""One pool of workers, for the API, the command and the service."""
