"""The errors Onoma raises on purpose. Each message is one line and names the cause."""


class OnomaError(Exception):
    """Base class of every error that is the caller's to fix."""


class InputError(OnomaError, ValueError):
    """A name, option or file cannot be used as given."""


class BundleError(OnomaError):
    """A model is unknown, damaged, or newer than this version of Onoma."""


class RecipeError(InputError):
    """A recipe or language profile is not valid."""
