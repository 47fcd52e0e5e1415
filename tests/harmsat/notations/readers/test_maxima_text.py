import pytest

from harmonic_terms.errors import InputError
from harmsat.notations import read_expression, write
from tests.harmsat.notations.sources import read_statements


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("sum(1/(j^2+j), j, 1, n);", "Sum(1/(j**2 + j), (j, 1, n))"),
        ("simplify_sum('sum(%i^k, k, 0, n))$", "Sum(I**k, (k, 0, n))"),
        ("%pi*harmonic_number(n) /* a remark */", "pi*harmonic(n)"),
        ("sum(1b-3 + 2.5b1, k, 1, n)", "Sum(1/1000 + 25, (k, 1, n))"),
        ("psi[0](n + 1) + %gamma", "harmonic(n) - EulerGamma + EulerGamma"),
        ("gen_harmonic_number(2, n)", "harmonic(n, 2)"),
    ],
)
def test_spellings(text, meaning):
    source = read_expression(text)
    assert (source.notation, source.answer_notation) == ("maxima", "plain")
    assert write(source.tree) == meaning


def test_statements_use_earlier_names():
    last = read_statements("load(simplify_sum)$\nf: 1/k$\ng: sum(f, k, 1, n);")[-1]
    assert (last.name, write(last.tree)) == ("g", "Sum(1/k, (k, 1, n))")


@pytest.mark.parametrize(
    ("text", "message"),
    [("sum(1/k, k, n)", "sum takes"), ("sum(I^k, k, 1, n)", "%i"), ("%c*%pi", "%c")],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_expression(text)
