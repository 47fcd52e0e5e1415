"""Print pip constraints that hold each dependency at its lowest declared version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text())["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["dask"]):
    floor = re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)
    if floor is None:
        raise SystemExit(f"{requirement} declares no lowest version")
    print("==".join(floor.groups()))
