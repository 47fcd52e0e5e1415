"""Each guard on a sum that it must refuse, although the guard that it needs holds."""

import pytest

from harmonic_terms.levels import level_of
from harmonic_terms.numbers import ONE, VAR
from rewrites.catalog import RULES
from rewrites.context import Context
from tests.generated_sums import expression_of


def with_prerequisites(guard):
    return [guard, *with_prerequisites(guard.needs)] if guard else []


GUARDS = {g.name: g for rule in RULES for own in rule.guards for g in with_prerequisites(own)}
NONE, FULL, WEAK = Context("none"), Context("full"), Context(weak=True)
RECIPROCAL = Context(certificates=(level_of(ONE, ONE / VAR),))
SINGULAR = Context(certificates=(level_of(ONE, ONE / (VAR * 2 - 3) / (VAR - 1)),))


def ones(depth):
    return [1] * depth


# A guard's name, a sum, and the context unless it is the default.
REFUSALS = [
    ("chain", "factorial(n)"),
    ("proper", "H(5, [2, 1])"),
    ("proper", "P(n, [1/(k - 1), 1/k])"),
    ("proper", "P(n, [1/(n + k)])"),
    ("strict", "S(n, [2, 1])"),
    ("untidy", "H(n, [2, 1])"),
    ("untidy", "P(n, [3/(n + k)])"),
    ("has-zero-color", "P(n, [3/k])"),
    ("has-zero-exponent", "P(n, [3/k])"),
    ("has-constant-letter", "P(n, [1/(2*k + 2)])"),
    ("scales-safely", "P(n, [3/sqrt(7 - 2*k)])"),
    ("scales-safely", "P(n, [3/sqrt(c*k + c)])"),
    ("repeats-a-letter", "P(n, [3/(k*(k + 1))])"),
    ("short-range", "harmonic(13)"),
    ("short-range", "harmonic(n)"),
    ("evaluable-range", "harmonic(10**6)"),
    ("evaluable-range", "H(20, [1], [z])"),
    ("factors-safely", "P(n, [3*sqrt(4*k**2 - 20*k + 25)])"),
    ("factors-safely", "P(n, [3*sqrt(4*k**2 - 32*k + 63)])"),
    ("quadratic-splits", "P(n, [1/(k**2 + 1)])", NONE),
    ("quadratic-splits", "P(n, [1/sqrt(k**2 + 1)])"),
    ("any-root-allowed", "P(n, [1/(k**3 + k + 1)])"),
    ("any-root-allowed", "P(n, [1/sqrt(k**3 + k + 1)])", FULL),
    ("has-algebraic-letter", "P(n, [1/sqrt(k + I)])"),
    ("in-the-class", "Sum(1/factorial(k), (k, 1, n))"),
    ("in-the-class", "Sum(1/(3*k + n), (k, 1, n))", NONE),
    ("needs-remainder", "Sum(1/(2*k + 2*n), (k, 1, n))"),
    ("summand-free-of-n", "Sum(1/(n + k), (k, 1, n))"),
    ("summand-holds-n", "Sum(1/k, (k, n, 2*n))"),
    ("poles-below-range", "P(n, [1/(2*k - 3), 1/k])"),
    ("mentions-upper", "H(n, [2, 1])"),
    ("separates", "P(n, [1/(k**2 + n**2)])"),
    ("reflects-cleanly", "P(n, [1/(n + 1 - k), 1/k])"),
    ("reflects-cleanly", "P(n, [0**k/(n + 1 - k)])"),
    ("certificate-verifies", "P(n, [1/(k*(k + 2))])", RECIPROCAL),
    ("certificate-verifies", "P(n, [1/(k*(k + 1))])", SINGULAR),
    ("has-reducible-level", "P(n, [1/(2*k - 1), 1/k])"),
    ("has-reducible-level", "P(n, [1/sqrt(k + 1)])"),
    ("has-reducible-level", "P(n, [1/(k + 1000)])"),
    ("deep-and-rational", "P(n, [1/(k + 1), 1/sqrt(k), 1/k])"),
    ("has-numerator-level", "P(n, [sqrt(k)])"),
    ("has-empty-block", "P(n, [1, 1/k, 1])"),
    ("has-gaussian-block", "P(n, [(-1)**k, (-1)**k])"),
    ("has-gaussian-block", "P(n, [I**k, I**k, I**k, I**k])"),
    ("has-inner-empty-level", "P(n, [k, 1/k])"),
    ("has-nested-polynomial", "P(n, [1, 1/k])"),
    ("sums-a-polynomial", "P(n, [2**k*k])"),
    ("sums-a-colored-polynomial", "P(n, [k])"),
    ("has-improper-level", "P(n, [k/(k + 1)**2])"),
    ("has-compound-level", "P(n, [k/(k**2 + 1)])"),
    ("has-compound-level", "P(n, [1/(sqrt(k)*(k + 1))])"),
    ("all-levels-equal", "H(n, [2, 2], [1, -1])"),
    ("all-weights-one", "S(n, [1, 1])"),
    ("all-weights-one", "H(n, [1, 1], [-1, -1])"),
    ("all-weights-minus-one", "H(n, [-2, -2])"),
    ("climbs-by-one", "P(n, [1/(k + 1), 1/k])"),
    ("shifted-alike", "P(n, [1/(k + 1), 1/(k + 2)])"),
    ("inner-of-two-shifted", "P(n, [1/(k + 1), 1/k])"),
    ("outer-of-two-shifted", "P(n, [1/k, 1/(k + 1)])"),
    ("on-a-lattice", "P(n, [1/(3*k + 1)])", NONE),
    ("on-a-lattice", "P(n, [1/(5*k + 1)])"),
    ("on-a-lattice", "P(n, [1/sqrt(2*k - 5)])"),
    ("on-a-lattice", "P(n, [sqrt(7 - 2*k)])"),
    ("one-plain-residue", "P(n, [4**k/(2*k + 1)])"),
    ("least-residues", "P(n, [1/(2*k + 1), 1/k])"),
    ("on-a-lattice", "P(n, [1/sqrt(2*k - 1)])", NONE),
    ("even-alternating", "H(2*n, [1/3], [-1])"),
    ("colored-at-a-multiple", "H(2*n, [1/2], [-1])", NONE),
    ("even-alternating", "H(2*n + 1, [1], [-1])"),
    ("colored-at-a-multiple", "H(3*n, [2])"),
    ("colored-at-a-multiple", "H(n + 2, [2], [-1])"),
    ("colored-at-a-multiple", "H(5*n, [2], [-1])"),
    ("colored-at-a-multiple", "H(3*n, [2], [-1])", NONE),
    ("colored-at-a-multiple", "P(2*n, [(-1)**k/(k + 1)])"),
    ("multiple-limit", "H(n + 2, [2, 1])"),
    ("multiple-limit", "harmonic(2*n, 1/2)"),
    ("nested", "harmonic(n)"),
    ("moderately-deep", "H(n, [2, 1])"),
    ("ordinary-at-n", "P(n, [1/(k + 1), 1/k])"),
    ("ordinary-at-n", "H(n, [2, 1], [-1, 1])", NONE),
    ("not-lyndon", "H(n, [2, 1])"),
    ("weak-unwanted", "S(n, [2, 1])", WEAK),
    ("weak-unwanted", f"S(n, {ones(30)})"),
    ("weak-at-a-multiple", "S(n, [2, 1])"),
    ("strict-unwanted", "H(n, [2, 1])"),
    ("strict-unwanted", "H(n, [2, -1])", WEAK),
]


@pytest.mark.parametrize("case", REFUSALS, ids=lambda case: f"{case[0]}: {case[1]:.40}")
def test_a_guard_refuses(case):
    name, text, context = (*case, Context())[:3]
    guard, (atom,) = GUARDS[name], expression_of(text).atoms
    assert guard.needs is None or guard.needs.holds(atom, context)
    assert not guard.holds(atom, context)


def test_no_guard_lacks_a_refusal():
    assert {name for name, *_ in REFUSALS} == set(GUARDS)
