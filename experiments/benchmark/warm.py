"""harmsat's times in a process that has loaded its code, but has not seen the input."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from experiments.benchmark.processes import Finished, run_harmsat

# Their weights and colors are rare, so that what they leave in caches serves no timed sum.
_WARM_UP = (
    "P(n, [7**k/(k+1)**7, (1/5)**k/k**6])",
    "P(n, [11**k*k, 1/(3*k+1)**7])",
    "P(n, [1/(k**2+7)])",
    "Sum(13**k*harmonic(k, 7), (k, 1, n))",
)


def warm_run(
    texts: Sequence[str], *flags: str, seconds: float = 300, warm_up: Sequence[str] = ()
) -> tuple[list[dict[str, Any]], Finished]:
    """An answer for each text, whose `seconds` cover reading, reducing, checking and writing.

    `warm_up` has more untimed inputs, for code that the usual ones do not load.
    """
    untimed = *_WARM_UP, *warm_up
    lines = "".join(f"{text}\n" for text in (*untimed, *texts))
    done = run_harmsat("reduce", "--batch", "-", "--json", *flags, text=lines, seconds=seconds)
    answers = done.answers()[len(untimed) :]
    missing = {"status": "error", "error": done.complaint}
    return answers + [missing] * (len(texts) - len(answers)), done
