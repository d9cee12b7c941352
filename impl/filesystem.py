"""The two things that we ask of a file system and that differ between platforms."""

import errno
import os
import secrets
from importlib import import_module
from pathlib import Path
from typing import IO, Any

_LOCKED_BYTE = 2**31 - 2
"""Windows bars others from reading a locked range, so the lock is put far from the start."""


def probe(folder: Path) -> None:
    """Raise `OSError` unless a file can be made there. On Windows `tempfile` would retry a refusal almost for ever."""
    path = folder / f".{secrets.token_hex(8)}.tmp"
    path.touch(exist_ok=False)
    path.unlink()


def _available(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        return None


def lock(file: IO[Any], *, wait: bool) -> bool:
    """Lock a file until it is closed. False if another process holds it; True also where locks do not exist."""
    try:
        if fcntl := _available("fcntl"):
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        elif msvcrt := _available("msvcrt"):
            place = os.lseek(file.fileno(), 0, os.SEEK_CUR)
            try:
                os.lseek(file.fileno(), _LOCKED_BYTE, os.SEEK_SET)
                msvcrt.locking(file.fileno(), msvcrt.LK_LOCK if wait else msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(file.fileno(), place, os.SEEK_SET)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES, errno.EDEADLK)
    return True
