"""Telling a user's own files from Python's, from installed packages and from ours."""

import site
import sysconfig
from collections.abc import Iterable
from os.path import dirname, join, normcase, realpath
from types import FrameType


def _as_prefixes(folders: Iterable[str]) -> tuple[str, ...]:
    return tuple(join(normcase(realpath(folder)), "") for folder in folders)


_ROOT = dirname(dirname(dirname(__file__)))
_OURS = _as_prefixes(join(_ROOT, name) for name in ("spec", "impl", "proofs_check", "audit", "cli"))
_PYTHONS = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
_INSTALLED = _OURS + _as_prefixes([*_PYTHONS, *site.getsitepackages(), site.getusersitepackages()])


def _is_under(path: str, prefixes: tuple[str, ...]) -> bool:
    # A name such as <stdin> is no path, and would be taken to lie in the working folder.
    return not path.startswith("<") and join(normcase(realpath(path)), "").startswith(prefixes)


def is_ours(path: str) -> bool:
    """Whether a file belongs to paretoproof."""
    return _is_under(path, _OURS)


def is_installed(path: str) -> bool:
    """Whether a file or folder belongs to Python, to an installed package, or to paretoproof."""
    return path.startswith("<frozen") or _is_under(path, _INSTALLED)


def is_library(frame: FrameType) -> bool:
    """Whether a frame runs installed code, or a method that `dataclass` or `namedtuple` wrote."""
    if frame.f_code.co_qualname.startswith("__create_fn__."):
        return True
    return str(frame.f_globals.get("__name__")).startswith("namedtuple_") or is_installed(frame.f_code.co_filename)


def place_of(frame: FrameType | None) -> str:
    """The nearest line of a user's file."""
    while frame and is_library(frame):
        frame = frame.f_back
    return f"{frame.f_code.co_filename}, line {frame.f_lineno}" if frame else "the code"
