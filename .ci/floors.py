"""Prints, as pip constraints, the oldest version that pyproject.toml allows of each requirement."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in (*project["dependencies"], *sum(project["optional-dependencies"].values(), [])):
    if floor := re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement):
        print(f"{floor[1]}=={floor[2]}")
