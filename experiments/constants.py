"""The dimensions that the derived relations leave, and every alternating sum against PARI."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product

import harmsat
from experiments.options import parsed, parser_for
from experiments.tables import Cell, Table, write_page
from rewrites.infinite.tables import REACH, layer

_DIGITS = 30


def words(weight: int) -> Iterator[tuple[int, ...]]:
    """Every list of signed indices with this weight."""
    if not weight:
        yield ()
    for first, sign in product(range(1, weight + 1), (1, -1)):
        yield from ((first * sign, *rest) for rest in words(weight - first))


def colored(word: Sequence[int]) -> tuple[list[int], list[int]]:
    return [abs(index) for index in word], [index // abs(index) for index in word]


def from_pari(chosen: Sequence[Sequence[int]]) -> list[Decimal]:
    calls = ('printf("%.40f\\n", real(polylogmult({}, {})))'.format(*colored(w)) for w in chosen)
    done = subprocess.run(
        ["gp", "-q", "-f", "-D", "realprecision=50"],
        input="\n".join(calls) + "\n",
        capture_output=True,
        text=True,
        check=True,
    )
    return [Decimal(line) for line in done.stdout.split()]


def disagreements(chosen: Sequence[Sequence[int]]) -> int:
    """PARI gives the value of each sum, and of each basis constant `eval` does."""
    texts = ["H(oo, {}, {})".format(*colored(word)) for word in chosen]
    wrong = 0
    for text, theirs in zip(texts, from_pari(chosen), strict=True):
        form = harmsat.reduce(text, strategy="normal-form").result
        ours = Decimal(harmsat.evaluate(form, digits=_DIGITS, to="plain"))
        wrong += abs(ours - theirs) > abs(theirs).scaleb(3 - _DIGITS)
    return wrong


def main(arguments: Sequence[str] | None = None) -> None:
    flags = parsed(parser_for("constants", __doc__, jobs=False), arguments)
    rows: list[Sequence[Cell]] = []
    for order, reach in REACH.items():
        for weight in range(1, (3 if flags.quick else reach) + 1):
            compared: tuple[Cell, Cell] = "", ""
            if order == 2 and shutil.which("gp"):
                convergent = [word for word in words(weight) if word[0] != 1]
                compared = len(convergent), disagreements(convergent)
            rows.append((order, weight, len(layer(order, weight).monomials), *compared))
    columns = "order of the colors", "weight", "dimension", "compared with PARI", "disagree"
    table = Table(columns, rows)
    table.write_csv(flags.out / "constants.csv")
    write_page(flags.out / "constants.md", "# Constants", table)


if __name__ == "__main__":
    main()
