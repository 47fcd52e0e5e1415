import pytest

from harmonic_terms.values import first_difference
from harmsat.notations import read_expression, write
from harmsat.reports.derivation import steps_as_json

INPUTS = {
    "telescoping": "P(n, [1/(k*(k+1))])",
    "uniform shift": "P(n, [1/(k+1)**2, 1/(k+1)**3])",
    "mixed shifts": "P(n, [1/(k+2), (-1)**k/(k+1)**2])",
    "negative shift": "P(n, [1/(k-1), 1/k])",
    "deletion": "P(n, [1/k, k**2, 1/k])",
    "newton": "H(n, [2, 2, 2])",
    "across terms": "H(n, [2, 1]) + H(n, [1, 2])",
    "upper limits": "harmonic(n + 2) - harmonic(n - 3)",
    "sum": "Sum(harmonic(j)/(j + 1), (j, 1, n))",
    "late start": "Sum(1/(j*(j - 2)), (j, 5, n))",
    "convolution": "Sum(harmonic(j)/(n + 1 - j), (j, 1, n))",
    "residues": "Sum(1/(2*k - 1), (k, 1, n))",
    "distribution": "Sum(1/(3*k - 1), (k, 1, n))",
    "gathered residues": "Sum(1/(5*k - 1) + 1/(5*k - 2) + 1/(5*k - 3) + 1/(5*k + 1), (k, 1, n))",
    "gathered limit": "H(n, [2, 1, 1]) + H(n, [1, 1])/(n + 1)**2 + H(n + 1, [1, 1])/(n + 2)**2",
    "empty at first": "harmonic(n + 1, 2)*P(n - 1, [1/(2*k + 1)])",
    "weak": "S(n, [1, 1]) + S(n, [-2, 1]) + S(n, [1, -2])",
    "color": "P(n, [z**k, 1/k])",
    "symbolic shift": "P(n, [1/((k + a)*(k + b))])",
    "quadratic": "P(n, [1/(k**2 + 1)])",
}
cases = pytest.mark.parametrize("text", INPUTS.values(), ids=INPUTS)


def tree(text):
    return read_expression(text, "plain").tree


@cases
def test_each_printed_step_is_an_identity_of_its_own(run, text):
    steps = steps_as_json(run(text).steps(), write)
    assert steps
    for step in steps:
        left, right = tree(step["left"]), tree(step["right"])
        assert left != right, step
        assert first_difference(left, right, "n", step["valid_from"], 6) is None, step


@cases
def test_the_expression_after_each_step_equals_the_input(run, text):
    outcome = run(text)
    start = outcome.valid_from
    for step in outcome.steps():
        start = max(start, step.valid_from)
        if step.after is not None:
            assert first_difference(tree(text), step.after, "n", start, 6) is None, step.rule


@cases
def test_the_last_step_gives_the_result(run, text):
    outcome = run(text)
    assert outcome.steps()[-1].after == outcome.result.tree


@cases
def test_the_alternatives_begin_with_the_result_and_equal_the_input(run, text):
    outcome = run(text)
    forms = outcome.alternatives()
    assert forms[0].tree == outcome.result.tree
    for form in forms:
        assert first_difference(tree(text), form.tree, "n", outcome.valid_from, 6) is None


def test_a_step_that_divides_by_a_parameter_says_so(run):
    steps = steps_as_json(run(INPUTS["color"]).steps(), write)
    assert any("z != 1" in step["conditions"] for step in steps)


@cases
def test_a_derivation_is_short_and_never_comes_back(run, text):
    steps = run(text).steps()
    shown = [step.after for step in steps if step.after is not None]
    assert len(set(shown)) == len(shown) and len(steps) <= 40
    assert all(step.by for step in steps)


def test_a_run_of_one_rule_is_one_step(run):
    steps = run("P(n, [1/(k+2)**2, 1/(k+1)])").steps()
    assert [step.rule for step in steps] == ["summation-by-parts", "lower-limit"]
