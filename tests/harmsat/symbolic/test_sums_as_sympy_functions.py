import copy
import pickle

import mpmath
import numpy
import pytest
import sympy
from sympy import Rational, Sum, Symbol, symbols

from harmonic_terms.errors import InputError, PoleError
from harmsat.notations import read_expression
from harmsat.symbolic import H, P, S, to_sympy

n, k, z, a = symbols("n k z a")
CHAINS = [
    H(n, [2, 1]),
    H(n, [1, -1], [z, Rational(1, 2)]),
    S(n, [1, -2]),
    S(n - 2, [-1], [z]),
    P(n, [1 / (k - 2), 1 / (k - 1), z**k / k]),
]


def test_small_sums_of_numbers_are_their_values():
    assert H(3, [2, 1]) == Rational(5, 12)
    assert S(n, [1, -2]).subs(n, 2) == Rational(-11, 8)
    assert P(3, [1 / (k + 1), 1 / k]) == Rational(17, 24)
    assert H(n, []) == 1


def test_other_sums_wait_for_doit():
    assert isinstance(H(200, [2]), H)
    assert H(200, [2]).doit() == sympy.harmonic(200, 2)
    assert sympy.expand(H(2, [2], [z]).doit()) == z + z**2 / 4
    assert H(n, [2, 1]).doit() == H(n, [2, 1])


def test_doit_leaves_unknown_functions_to_sympy():
    f = sympy.Function("f")
    assert P(2, [f(k), 1 / k]).doit() == f(2)


def test_doit_names_a_pole():
    with pytest.raises(PoleError, match=r"level 1 .* k = 3"):
        P(5, [1 / (k - 3)]).doit()


def test_evalf_gives_the_digits_asked_for():
    assert abs(H(500, [2]).evalf(40) - sympy.harmonic(500, 2)) < 1e-38
    assert abs(H(n, [2, 1]).evalf(subs={n: 3}) - 5 / 12) < 1e-14
    assert abs(complex(H(n, [1], [z]).evalf(subs={n: 2, z: -sympy.I})) + 0.5 + 1j) < 1e-14
    assert H(n, [2]).evalf() == H(n, [2])


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_rewriting_as_a_sum_keeps_the_value_at_small_n(chain, unrolled):
    written = chain.rewrite(Sum)
    assert isinstance(written, Sum)
    for upper in range(5):
        at = {n: upper, z: 3}
        assert unrolled(written.subs(at)) == chain.subs(at)


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_text_pickles_and_copies_read_back(chain):
    assert to_sympy(read_expression(str(chain)).tree, {}) == chain
    assert pickle.loads(pickle.dumps(chain)) == chain
    assert copy.deepcopy(chain) == chain == chain.func(*chain.args)


def test_sums_take_part_in_algebra():
    chain = H(n, [2, 1])
    assert sympy.expand((chain + 1) ** 2 - chain**2) == 2 * chain + 1
    assert sympy.simplify(n * chain / n - P(n, [1 / k])) == chain - P(n, [1 / k])
    assert H(n, [2, 1], [1, 1]) == chain
    assert H(n, [1], [z]).diff(z).subs(n, 2).doit().expand() == 1 + z


def test_the_index_of_p_is_bound():
    chain = P(n, [z**k / k])
    assert chain.free_symbols == {n, z}
    assert chain.subs(k, 5) == chain
    assert P(k, [1 / k]).subs(k, 2) == Rational(3, 2)
    assert P(n, [1 / Symbol("k", positive=True)]) == P(n, [1 / k])


def test_the_index_does_not_capture_a_substituted_k():
    assert P(n, [1 / (k + a)]).subs(a, k).subs({n: 1, k: 4}).doit() == Rational(1, 5)


def test_the_index_is_not_the_k_of_what_surrounds_p():
    assert Sum(P(k, [1 / k]), (k, 1, 2)).doit() == Rational(5, 2)
    assert Sum(P(n, [1 / k]) / k, (k, 1, 2)).doit() == 3 * P(n, [1 / k]) / 2
    assert sympy.Product(P(k, [1 / k]), (k, 1, 2)).doit() == Rational(3, 2)
    assert sympy.Lambda(k, P(k, [1 / k]))(2) == Rational(3, 2)
    assert P(3, [Sum(P(k, [1 / k]), (k, 1, k))]).rewrite(Sum).doit() == Rational(47, 6)
    assert P(n, [1 / k]).as_dummy() == P(n, [1 / k])
    written = to_sympy(read_expression("Sum(P(k, [1/k]), (k, 1, n))").tree, {})
    assert written.subs(n, 2).doit() == Rational(5, 2)


def test_the_index_does_not_capture_a_k_that_replaces_a_parameter():
    assert sympy.Lambda(a, P(2, [1 / (k + a)]))(k).doit() == 1 / (k + 1) + 1 / (k + 2)


@pytest.mark.parametrize("modules", ["math", "mpmath", "numpy"])
@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_lambdify_gives_the_values(chain, modules):
    function = sympy.lambdify((n, z), chain, modules)
    for upper in range(6):
        assert float(function(upper, 3)) == pytest.approx(float(chain.subs({n: upper, z: 3})))


@pytest.mark.parametrize("chain", [H(n, [2, 1], [z, 2]), *CHAINS[2:]], ids=str)
def test_lambdify_for_sympy_gives_the_sum_back(chain):
    assert sympy.lambdify((k, z), chain.subs(n, k), "sympy")(n, z) == chain


def test_lambdify_takes_arrays_and_keeps_mpmaths_digits():
    values = sympy.lambdify(n, H(n, [2, 1]), "numpy")(numpy.array([[3, 0], [2, 3]]))
    assert values == pytest.approx(numpy.array([[5 / 12, 0], [1 / 4, 5 / 12]]))
    with mpmath.workdps(50):
        assert abs(sympy.lambdify(n, H(n, [2, 1]), "mpmath")(3) * 12 - 5) < 1e-48


def test_lambdify_names_what_it_cannot_do():
    with pytest.raises(InputError, match="integer"):
        sympy.lambdify(n, S(n, [1, -2]), "math")(2.5)
    with pytest.raises(PoleError, match="k = 2"):
        sympy.lambdify(n, P(n, [1 / (k - 2)]), "math")(3)
    with pytest.raises(InputError, match="cse"):
        sympy.lambdify((n, k), P(n, [1 / (k + 1), 2 / (k + 1)]), "math", cse=True)


def test_a_sum_up_to_a_number_has_series_and_limits():
    assert H(3, [1], [z]).series(z, 0, 3) == z + z**2 / 2 + sympy.O(z**3)
    assert sympy.limit(a * P(2, [1 / (k + a - 1)]), a, 0) == 1
    assert sympy.limit(H(n, [2, 1]) * sympy.sin(z) / z, z, 0) == H(n, [2, 1])


@pytest.mark.parametrize(
    "expand",
    [
        lambda: sympy.limit(H(2 * n, [1]) - H(n, [1]), n, sympy.oo),
        lambda: sympy.limit(sympy.exp(-n) * H(n, [1], [3]), n, sympy.oo),
        lambda: sympy.limit(H(n, [1], [z]) / z, z, 0),
        lambda: sympy.series(S(n, [2, 1]), n, sympy.oo, 2),
        lambda: sympy.series(P(n, [1 / (k + a)]), a, 0, 2),
    ],
)
def test_other_series_and_limits_are_refused(expand):
    with pytest.raises(NotImplementedError, match="symbolic upper limit"):
        expand()


def test_latex():
    assert sympy.latex(S(n, [1, -2]) ** 2) == r"S_{1, -2}\left(n\right)^{2}"
    assert r"\frac{1}{k + 1}" in sympy.latex(P(n, [1 / (k + 1)]))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: H(n, 2), "list"),
        (lambda: H(n, [1, 2], [z]), "color"),
        (lambda: S(n, [0]), "non-zero"),
        (lambda: P(n, ["1/k"]), "not str"),
        (lambda: H("n", [1]), "not str"),
    ],
)
def test_bad_arguments_are_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
