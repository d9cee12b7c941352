"""The Pythons on which a user's code can be run on symbols. Each has passed that engine's tests."""

import sys

OLDEST, NEWEST = (3, 11), (3, 15)


def other_python() -> str:
    """Which Python to use, if this one will not do."""
    if sys.implementation.name == "cpython" and OLDEST <= sys.version_info[:2] <= NEWEST:
        return ""
    oldest, newest = (".".join(map(str, version)) for version in (OLDEST, NEWEST))
    return f"CPython {oldest} to {newest}, as in `make verify PYTHON=python{newest}` in a new clone"
