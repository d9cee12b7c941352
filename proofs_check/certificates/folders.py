"""A certificate's folder: writing it, and having Coq check a copy."""

import hashlib
import os
import shutil
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ...spec.errors import InputError, LimitReached
from ..output.files import check_writable, write_atomically
from ..usercode.processes import Lifeline
from .texts import Certificate

SOURCES = Path(__file__).with_name("coq")
WRITTEN_FOR = "8.16"
_LIBRARY_SECONDS, _MOST_LINES = 1800, 12
_OWN_FILES = {
    "Makefile": "Written by paretoproof",
    "README.md": "Written by paretoproof",
    "Definitions.v": "paretoproof's spec/",
}


class Rejected(Exception):
    """By Coq, with the end of what it said."""


def library() -> dict[str, str]:
    """All that each folder has, whatever its claims."""
    paths = [SOURCES / "Makefile", SOURCES / "README.md", *sorted(SOURCES.rglob("*.v"))]
    return {path.relative_to(SOURCES).as_posix(): path.read_text("utf-8") for path in paths}


def check_folder(folder: Path) -> None:
    """Refuse, before any work, one that cannot be written or in which someone else's file would be replaced."""
    for name, mark in _OWN_FILES.items():
        if (path := folder / name).is_file() and mark.encode() not in path.read_bytes():
            raise InputError(f"a certificate would replace {path}; give a folder of its own")
    _create(folder)
    check_writable(folder / "Makefile")


def _create(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create the folder {folder}: {error.strerror}") from None


def _write(folder: Path, files: Mapping[str, str]) -> None:
    """A file that is right already is left alone, so that `make` need not compile it again."""
    for name, text in files.items():
        _create((path := folder / name).parent)
        if not path.is_file() or path.read_bytes() != text.encode():
            write_atomically(path, text)


def write_folder(folder: Path, certificate: Certificate) -> None:
    _write(folder, library())
    _write(folder / certificate.name, certificate.files)


def coq_version() -> str | None:
    """None unless both Coq and make are installed."""
    if not (shutil.which("coqc") and shutil.which("make")):
        return None
    done = subprocess.run(["coqc", "--print-version"], capture_output=True, text=True, errors="replace")
    return done.stdout.strip() if done.returncode == 0 else None


def _make(folder: Path, seconds: float, *arguments: str) -> str:
    """No setting of the user's may reach make, as some would have it skip the check."""
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name and name != "MFLAGS"}
    line = ["make", "--silent", "COQC=coqc", *arguments]
    try:
        with Lifeline() as lifeline:
            done = subprocess.run(
                line,
                cwd=folder,
                env=environment,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                timeout=seconds,
                process_group=lifeline.group,
            )
    except subprocess.TimeoutExpired:
        raise LimitReached(f"Coq did not finish within {seconds:.0f} s") from None
    said = done.stdout.decode(errors="replace")
    if done.returncode:
        lines = [each.strip() for each in said.splitlines() if not each.startswith("make")]
        raise Rejected(" ".join(lines[-_MOST_LINES:])[:600])
    return said


def _cache(version: str) -> Path:
    """No other version of the library or of Coq shares it."""
    digest = hashlib.sha256(repr((version, library())).encode()).hexdigest()[:16]
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "paretoproof" / f"coq-{digest}"


def _with_library(folder: Path, version: str) -> None:
    """Make a new folder with the compiled library. Without a cache that can be written, it is compiled each time."""
    if (cache := _cache(version)).is_dir():
        shutil.copytree(cache, folder)
        return
    _write(folder, library())
    _make(folder, _LIBRARY_SECONDS, "--jobs=2", "library")
    with suppress(OSError):
        cache.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=cache.parent) as temporary:
            shutil.copytree(folder, Path(temporary) / "whole").rename(cache)


def check_with_coq(certificate: Certificate, version: str, seconds: float) -> None:
    """It raises `Rejected`, or `LimitReached` after so many seconds, which do not count compiling the library."""
    with TemporaryDirectory() as temporary:
        _with_library(folder := Path(temporary) / "certificate", version)
        _write(folder, library())  # which undoes any damage to the cache's sources
        _write(folder / certificate.name, certificate.files)
        if f"{certificate.name}: checked by Coq" not in _make(folder, seconds, f"CLAIMS={certificate.name}"):
            raise Rejected("make did not run the check")
