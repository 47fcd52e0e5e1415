import pytest

from harmonic_terms.errors import InputError
from harmsat.notations import read_expression, write


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/k, k = 1..n)",
        "add(1/k,\n  k=1 .. n);",
        "a := n -> Sum(1/k, k=1..n)",
        "sum(k = 1, n, 1/k)",
        "a(n) = Sum_{k=1..n} 1/k.",
        "Sum_{0 < k <= n} 1/k",
        "sum{k=1..n, 1/k}",
        "sp.summation(1/k, (k, 1, n)).doit()",
    ],
)
def test_each_system_spells_the_same_sum(text):
    assert write(read_expression(text).tree) == "Sum(1/k, (k, 1, n))"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("2*Sum_{k=1..n} k/n + 1", "2*Sum(k/n, (k, 1, n)) + 1"),
        ("Sum_{i=1..n, j=1..i} j", "Sum(Sum(j, (j, 1, i)), (i, 1, n))"),
        ("sum(I^k, k=1..n)", "Sum(I**k, (k, 1, n))"),
        (
            "Sum(H_k*Hₖ₊₁*H_(2*k), (k, 1, n))",
            "Sum(harmonic(k)*harmonic(k + 1)*harmonic(2*k), (k, 1, n))",
        ),
        ("P(n, [H_k^{(2)}]) - H_3", "P(n, [harmonic(k, 2)]) - harmonic(3)"),
        ("Sum_{i=0..n} C(n,i)*xi*nf", "Sum(binomial(n, i)*xi*nf, (i, 0, n))"),
        ("H_m + a_s", "harmonic(m) + a_s"),
        ("Sum(a_2j + b_ij + c_m, (j, 1, m))", "Sum(a_(2*j) + b_(i, j) + c_m, (j, 1, m))"),
        ('Sum(Symbol("a_k") + x_min, (k, 1, n))', 'Sum(Symbol("a_k") + x_min, (k, 1, n))'),
    ],
)
def test_scopes_and_subscripts(text, meaning):
    assert write(read_expression(text).tree) == meaning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sum_{k=1..n} 1/k - 1/(k+1)", "end with its first term or"),
        ("Sum_{k=1..n, p} k", "condition"),
        ("Sum_{k=1..n, k<5} k", "range"),
        ("Sum_{j=1..i, i=1..n} j", "outer range first"),
        ("Sum_{i<j<=n} i*j", "second index"),
        ("Sum(1/(ij), (i, 1, n), (j, 1, n))", r"i\*j"),
        ("Sum(ak/k, (k, 1, n))", r"a\*k for the product, a_k for"),
        ("Hn + 1/n", "H_n for a subscript"),
        ("Sum(H_k^(2), (k, 1, n))", "for the order, or"),
        ('Sum(Symbol("a_k")*a_k, (k, 1, n))', "quoted and bare"),
        ("sqrt(k=1..n)", "unexpected '='"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_expression(text)
