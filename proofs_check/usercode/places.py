"""Telling a user's own files from Python's, from installed packages and from ours."""

import site
import sysconfig
from os.path import normcase, realpath
from pathlib import Path
from types import CodeType, FrameType

_FOLDERS = (
    *(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")),
    *site.getsitepackages(),
    site.getusersitepackages(),
    *(Path(__file__).parents[2] / name for name in ("spec", "impl", "proofs_check", "audit", "cli")),
)
_INSTALLED = [Path(normcase(realpath(folder))) for folder in _FOLDERS]


def is_installed(path: str) -> bool:
    """Whether a file or folder belongs to Python, to an installed package, or to paretoproof."""
    return path.startswith("<frozen") or any(map(Path(normcase(realpath(path))).is_relative_to, _INSTALLED))


def is_generated(code: CodeType) -> bool:
    """Whether it is a method that `dataclass` wrote."""
    return code.co_qualname.startswith("__create_fn__.")


def place_of(frame: FrameType | None) -> str:
    """The nearest line of a user's file."""
    while frame and (is_installed(frame.f_code.co_filename) or is_generated(frame.f_code)):
        frame = frame.f_back
    return f"{frame.f_code.co_filename}, line {frame.f_lineno}" if frame else "the code"
