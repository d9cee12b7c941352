"""Every example in the docs runs, and prints what is shown.

A block under `<!-- file: NAME -->` is saved as that file. Other Python blocks are run. In a `console` block each `$`
line is run, and each line after it must appear in the output, `…` standing for any text.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from references import ROOT

from paretoproof.proofs_check.verification import find_claims

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PATH": path},
        "text": True,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
    }
    for name, language, body in BLOCK.findall(text := page.read_text()):
        if name:
            (tmp_path / name).write_text(body)
        elif language == "python":
            done = subprocess.run([sys.executable, "-c", body], **options)
            assert done.returncode == 0, done.stdout
        for example in re.split(r"^\$ ", body, flags=re.M)[1:] if language == "console" else ():
            command, *shown = example.splitlines()
            done = subprocess.run(command, shell=True, **options)
            assert done.returncode in (0, 1, 3) or "error:" in example, done.stdout
            for line in shown:
                pattern = ".*".join(re.escape(part.strip()) for part in " ".join(line.split()).split("…"))
                assert re.search(pattern, re.sub(r" +", " ", done.stdout)), f"{command}\n{line}\n{done.stdout}"
    links = [link for link in re.findall(r"\]\(([^)#]+)", text) if "://" not in link]
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_each_finding_names_claims_that_exist():
    named = re.findall(r"`verify ([^`]+)`", (ROOT / "docs/findings.md").read_text())
    assert len(find_claims(ids := " ".join(named).split())) == len(ids) > 10
