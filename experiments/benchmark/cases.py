"""Case files: one JSON object a line, with an `id`, an `input`, and perhaps a `depth`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple

from experiments.benchmark.figures import Setting, Skipped


class NamedCase(NamedTuple):
    name: str
    text: str
    depth: int | None


def read_cases(path: Path | None, flag: str = "--cases") -> list[NamedCase]:
    """The cases that have an answer."""
    if path is None:
        raise Skipped(f"{flag} was not given")
    try:
        lines = path.read_text(encoding="utf-8").splitlines()
        records = [json.loads(line) for line in lines if line.strip()]
        cases = [
            NamedCase(r["id"], r["input"], r.get("depth")) for r in records if "error" not in r
        ]
    except OSError as error:
        raise Skipped(f"cannot read {path.name}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise Skipped(f"{path.name} is not JSON lines with an id and an input") from None
    if not cases:
        raise Skipped(f"{path.name} has no case")
    return cases


def shallow_cases(setting: Setting) -> list[NamedCase]:
    """The first 60 that have a form of depth at most one, which a peer could close."""
    cases = [case for case in read_cases(setting.cases) if case.depth in (0, 1)]
    if not cases:
        raise Skipped("no case has a depth of at most one")
    return cases[: 2 if setting.quick else 60]
