"""The files in cases/, through the command line. Answers are judged from their printed text."""

import io
import json
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from extract.order import Order
from harmonic_terms.infinities import has_infinity
from harmonic_terms.syntax import substitute
from harmonic_terms.values import check, first_difference
from harmsat.cli import main
from saturate.infinite import checked_in_parts
from tests.generated_sums import tree_of

CASES = [
    pytest.param(path.stem, case, id=f"{path.stem}-{case['id']}")
    for path in sorted((Path(__file__).parent / "cases").glob("*.jsonl"))
    for case in map(json.loads, path.read_text(encoding="utf-8").splitlines())
]


def cost(text):
    return Order.of(["paper"]).cost(tree_of(text), "n")


@pytest.fixture(scope="module")
def answer_to(tmp_path_factory):
    batch = tmp_path_factory.mktemp("cases") / "batch.txt"

    def answer(case):
        batch.write_text(case["input"] + "\n", encoding="utf-8")
        with redirect_stdout(io.StringIO()) as printed:
            main(["reduce", "--batch", str(batch), "--json", *case.get("flags", [])])
        return json.loads(printed.getvalue())

    return answer


def assert_equal_values(case, answer):
    sides = [tree_of(case.get("means", case["input"])), tree_of(answer["result"])]
    at = {name: tree_of(value) for name, value in case.get("at", {}).items()}
    left, right = (substitute(side, at) for side in sides)
    if has_infinity(left):
        checked_in_parts(left, right, "n", answer["valid_from"])
        return
    assert first_difference(left, right, "n", answer["valid_from"], 8) is None
    check(left, right, "n", answer["valid_from"])


@pytest.mark.parametrize(("file", "case"), CASES)
def test_a_case_gets_the_answer_it_asks_for(file, case, answer_to):
    answer = answer_to(case)
    if "error" in case:
        assert case["error"] in answer["error"].lower()
        return
    result, found = answer["result"], cost(answer["result"])
    assert_equal_values(case, answer)
    assert answer["valid_from"] <= case.get("valid_from", 1)
    assert answer["conditions"] or not case.get("conditional")
    assert answer["minimal_depth"] or file != "generated"
    assert result == case.get("text", result)
    assert case.get("kept") or not found.key[0], "a Sum is left"
    assert not (case.get("real") and "I" in result)
    assert found.depth <= case.get("depth", found.depth)
    if "worst" in case:
        assert found.sums[:1] <= (tuple(case["worst"]),)
    if "size" in case.get("flags", ()):
        assert found.size <= 1.2 * cost(case["best"]).size
    elif "best" in case:
        best = cost(case["best"])
        assert found.key[:2] <= best.key[:2]
        assert found.key[:2] < best.key[:2] or len(result) <= 2 * len(case["best"]) + 30
