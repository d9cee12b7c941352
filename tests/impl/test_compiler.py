import os
import shutil
import subprocess
import sys

from references import ROOT

SCRIPT = """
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
