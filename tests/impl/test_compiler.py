import os
import shutil
import subprocess
import sys

import pytest
from references import ROOT

SCRIPT = """
import logging
logging.basicConfig(level=logging.INFO)
import numpy as np
from copied.impl.choice import seed_stream
seed_stream(rng := np.zeros(1, np.uint64), 1, 1)
print(rng[0])
"""


def test_the_cache_is_used_and_follows_a_callee_in_another_file(tmp_path):
    for folder in ("spec", "impl"):
        shutil.copytree(ROOT / folder, tmp_path / "copied" / folder, ignore=shutil.ignore_patterns("__pycache__"))
    # A file where the folder would be: nothing can be written beside the source, even by root.
    (tmp_path / "copied/impl/__pycache__").touch()
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}

    def call(cache):
        done = subprocess.run(
            [sys.executable, "-c", SCRIPT],
            cwd=tmp_path,
            env=environment | {"XDG_CACHE_HOME": str(cache)},
            capture_output=True,
            text=True,
            check=True,
        )
        return done.stdout, "Compiling" in done.stderr

    value, compiled = call(tmp_path / "cache")
    assert compiled
    assert call(tmp_path / "cache") == (value, False)
    assert call(tmp_path / "copied/impl/__pycache__/nowhere") == (value, True)
    callee = tmp_path / "copied/impl/words.py"
    callee.write_text(callee.read_text().replace("U64(31)", "U64(32)"))
    changed, compiled = call(tmp_path / "cache")
    assert compiled
    assert changed != value


@pytest.mark.parametrize("connect", [os.openpty, os.pipe])
def test_a_program_with_no_logging_says_that_it_is_compiling_only_on_a_terminal(tmp_path, connect):
    reader, writer = connect()
    script = "import sys; from paretoproof.impl.words import bit; bit(1); print('done', file=sys.stderr)"
    subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, stderr=writer, check=True
    )
    said = b""
    while b"done" not in said:
        said += os.read(reader, 4096)
    os.close(reader)
    os.close(writer)
    assert (b"Compiling" in said) == (connect is os.openpty)
