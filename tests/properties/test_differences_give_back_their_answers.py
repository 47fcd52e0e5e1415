"""The sum of answer(k) - answer(k - 1) is the answer, less its first value."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

import harmsat
from tests.generated_sums import TERMS

RATIONALS = ("1", "-3", "k", "2*k + 1", "1/(k + 1)", "k/(k + 2)", "2**k", "(-1)**k/(2*k + 1)")
SUMS = (
    *("1", "harmonic(k)", "harmonic(k, 2)", "harmonic(k)**2", "harmonic(2*k)", "S(k, [2, 1])"),
    "Sum(1/factorial(i), (i, 1, k))",
)


def answers():
    term = st.tuples(*map(st.sampled_from, (TERMS, RATIONALS, SUMS)))
    return st.lists(term.map("({0[0]})*({0[1]})*{0[2]}".format), min_size=1, max_size=2).map(
        " + ".join
    )


def at(answer, point):
    return "(" + re.sub(r"\bk\b", f"({point})", answer) + ")"


@settings(max_examples=25)
@given(answers())
def test_an_answer_comes_back_no_costlier(answer):
    result = harmsat.reduce(f"Sum({answer} - {at(answer, 'k - 1')}, (k, 1, n)) + {at(answer, 0)}")
    assert result.valid_from <= 1
    assert harmsat.equal(result.result, at(answer, "n")).status == "equal"
    assert result.cost.sums <= harmsat.reduce(at(answer, "n")).cost.sums


@settings(max_examples=10)
@given(answers())
def test_so_it_does_between_two_limits(answer):
    result = harmsat.reduce(f"Sum({answer} - {at(answer, 'k - 1')}, (k, m + 1, n))")
    assert "Sum(" not in result.result
    # The last Sum says that m is an integer.
    expected = f"{at(answer, 'n')} - {at(answer, 'm')} + Sum(0, (i, m, n))"
    assert harmsat.equal(result.result, expected).status == "equal"
