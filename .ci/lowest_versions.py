"""Print each dependency of cyclesim and its workbench, pinned to its lower bound."""

import re
import sys
import tomllib
from pathlib import Path

with (Path(__file__).parents[1] / "pyproject.toml").open("rb") as file:
    project = tomllib.load(file)["project"]

for dependency in project["dependencies"] + project["optional-dependencies"]["serve"]:
    if not (bound := re.match(r"([\w.-]+)[^;]*>= *([\w.]+)[^;]*(;.*)?", dependency)):
        sys.exit(f"pyproject.toml: {dependency} has no lower bound.")
    print(f"{bound[1]}=={bound[2]}{bound[3] or ''}")
