"""The ways in which a call ends without an answer."""


class InputError(ValueError):
    """The caller's input is at fault. The message names the input, the cause and, where there is one, the way out."""


class LimitReached(Exception):
    """A time or size limit ended a search. The verdict is `unknown`."""


class Overdue(BaseException):
    """Raised inside a user's function that outruns a time limit, where `except Exception` does not catch it."""
