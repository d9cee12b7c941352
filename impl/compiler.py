"""Compilation with Numba, cached in a folder that no other version of this source shares."""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.core import config, event, types

_config: Any = config  # Numba creates its settings at import time, so a type checker cannot see them


def fingerprint(folder: Path) -> str:
    """A digest of every source file. Numba's own check looks at one file, and misses a callee in another."""
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.py")):
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path | None:
    """Where compiled code is kept: under NUMBA_CACHE_DIR if set, else in the user's cache, else beside the source."""
    source = Path(__file__).parent
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in filter(None, (_config.CACHE_DIR, user, source / "__pycache__")):
        folder = Path(root) / "paretoproof" / fingerprint(source)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _exclusively(folder: Path, save: Callable[..., None], *arguments: Any) -> None:
    """Two processes that save different signatures at once can give both one file name, so saving takes turns."""
    import fcntl

    with suppress(OSError), open(folder / "lock", "w") as lock:  # a full disk costs only the caching
        fcntl.flock(lock, fcntl.LOCK_EX)
        save(*arguments)


def _by_type(resolve: Callable[..., Any], arguments: Any, named: Any) -> Any:
    """Left alone, Numba compiles a callee again for each constant that it is passed."""
    return resolve(tuple(map(types.unliteral, arguments)), named)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    # Numba reads CACHE_DIR when a function is decorated; restoring it leaves the user's own functions alone.
    folder, before = cache_folder(), _config.CACHE_DIR
    _config.CACHE_DIR = str(folder or "")
    options |= {"cache": folder is not None, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        dispatcher: Any = numba.njit(**options)(function)
    finally:
        _config.CACHE_DIR = before
    if folder and sys.platform != "win32" and (store := getattr(dispatcher, "_cache", None)):
        store.save_overload = partial(_exclusively, folder, store.save_overload)
    if resolve := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = partial(_by_type, resolve)
    return dispatcher


def allocating(function: Callable[..., Any]) -> Any:
    """Compile a function that may create arrays."""
    return _compiled(function, _nrt=True)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that creates no array, and so can skip the atomic reference counts on its arguments."""
    return _compiled(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a kernel that is copied into each caller.

    An entry from Python is slow to build, so a private one gets none: only compiled code may call it.
    """
    return _compiled(function, _nrt=False, forceinline=True, no_cpython_wrapper=function.__name__.startswith("_"))


class _Notice(event.Listener):
    """Logs once that a pause is compilation."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"].py_func.__module__.startswith(__name__.rpartition(".")[0]):
            self.given = True
            kept = (
                "the result is cached" if cache_folder() else "no folder is writable, so set NUMBA_CACHE_DIR to keep it"
            )
            # Python shows a warning even where logging is not set up.
            logging.getLogger("paretoproof").warning("Compiling the fast implementation on first use; %s.", kept)

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _Notice())
