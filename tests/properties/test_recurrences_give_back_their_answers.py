"""A random answer obeys L(f) = L(answer) for any operator L, and comes back out of it."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

import harmsat
from tests.generated_sums import chains, weak_chains

# Each is a left side, and how many values it needs. The last three have no factor of order one.
OPERATORS = (
    ("(n + 1)*f(n)", 0),
    ("f(n) - f(n - 1)", 1),
    ("n*f(n) - (n + 1)*f(n - 1)", 1),
    ("f(n + 1) - (n + 1)*f(n)", 1),
    ("(n + 2)*f(n + 1) - (4*n + 2)*f(n)", 1),
    ("f(n + 2) - f(n + 1) - f(n)", 2),
    ("(n + 2)*f(n + 2) - (2*n + 3)*f(n + 1) + (n + 1)*f(n)", 2),
    ("f(n + 3) - 3*f(n + 1) + 2*f(n)", 3),
    ("f(n) - 2*Sum(f(i), (i, 1, n - 1))/n", 1),
    ("f(n + 2) - f(n + 1) - (n + 1)*f(n)", 2),
    ("(n + 2)*f(n + 2) - 3*(2*n + 3)*f(n + 1) + (n + 1)*f(n)", 2),
    ("f(n + 3) - f(n + 1) - f(n)", 3),
)
FACTORS = ("1", "-2", "n", "1/(n + 1)", "(-1)**n", "2**n", "factorial(n)", "binomial(2*n, n)")
LEVELS = ("1/k", "1/k**2", "(-1)**k/k", "2**k/k", "1/(k + 1)", "1/(2*k - 1)", "1/(k**2 + 1)")


def answers():
    sums = st.one_of(st.just("1"), chains(LEVELS), weak_chains(("n",)))
    term = st.builds("({})*{}".format, st.sampled_from(FACTORS), sums)
    return st.lists(term, min_size=1, max_size=2).map(" + ".join)


def at(answer, point):
    return "(" + re.sub(r"\bn\b", f"({point})", answer) + ")"


@settings(max_examples=40)
@given(answers(), st.sampled_from(OPERATORS))
def test_an_answer_comes_back_no_costlier(answer, operator):
    left, count = operator
    right = re.sub(r"\bf\((.*?)\)", lambda call: at(answer, call[1]), left)
    initial = ", ".join(f"f({n}): {at(answer, n)}" for n in range(1, max(count, 1) + 1))
    result = harmsat.reduce(f"rsolve(Eq({left}, {right}), f(n), {{{initial}}})")
    assert result.valid_from <= 1
    assert harmsat.reduce(f"{result.result} - ({answer})", basis=True).result == "0"
    assert result.cost.sums <= harmsat.reduce(answer).input_cost.sums
