import pytest

from harmonic_terms.errors import InputError
from harmsat.notations import read_expression, write
from tests.harmsat.notations.sources import read_statements


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("S(R(1,-2), - 1 + N)*den(N);", "S(-1 + N, [1, -2])/N"),
        ("S(R(1,2),X(x,y),n)", "S(n, [1, 2], [x, y])"),
        ("Z(R(2,-1),n) + Z(R(-2),X(x),n)", "H(n, [2, 1], [1, -1]) + H(n, [2], [-x])"),
        ("sign(N) + sign_(N)", "(-1)**N + (-1)**N"),
        ("theta(N)*theta_(N)*delta(N)*delta_(N)", "theta(N)*theta(N)*delta(N)*delta(N)"),
        ("z3*[z3]*z1*pi_*i_", "zeta(3)*z3*z1*pi*I"),
        ("[ca-2cf]*[x]*x", 'Symbol("[ca-2cf]")*Symbol("[x]")*x'),
        ("H(R(-3,0),x)", "HPL([-3, 0], x)"),
        ("fac(n)*invfac(j)*bino(n,j)", "factorial(n)*binomial(n, j)/factorial(j)"),
        ("sum_(j,1,n,j)*j", "Sum(j, (j, 1, n))*j"),
        ("1 - sum1(j,1,n)*den(j)", "1 + Sum(-1/j, (j, 1, n))"),
        ("a*(1 + sum1(j,1,n))", "a*(1 + Sum(1, (j, 1, n)))"),
        ("den(i)*sum2(i,1,j-1)*sum1(j,1,n)", "Sum(Sum(1/i, (i, 1, j - 1)), (j, 1, n))"),
        ("sum1(i,1,j)*sum2(j,1,n)*i", "Sum(Sum(i, (i, 1, j)), (j, 1, n))"),
        ("sum1(j,1,n)*(1 + sum2(i,1,j)*i)", "Sum(1 + Sum(i, (i, 1, j)), (j, 1, n))"),
    ],
)
def test_spellings(text, meaning):
    source = read_expression(text)
    assert (source.notation, write(source.tree)) == ("form", meaning)


def test_z3_is_a_parameter_in_other_notations():
    assert write(read_expression("z3*harmonic(n)").tree) == "z3*harmonic(n)"


def test_declarations_and_module_ends_are_skipped():
    program = (
        "#-\n#include summer.h\nSymbols N, [a-b];\nCF S,R;\nOff statistics;\n"
        "Local\n  F = S(R(1),N);\n.sort\nG G = 2*F;\nPrint +s;\n.end\n"
    )
    statements = [(source.name, write(source.tree)) for source in read_statements(program)]
    assert statements == [("F", "S(N, [1])"), ("G", "2*S(N, [1])")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("den(N)*Gamma(N)", "column 8: unknown function 'Gamma'"),
        ("S(R(1,2),X(x),N)", "color"),
        ("S(X(1),R(2),N)", "S takes"),
        ("R(1) + 2", "column 1"),
        ("den(1,N)", "one argument"),
        ("(sum1(j,1,n)*den(j))^2", "ambiguous"),
        ("(1 + sum1(j,1,n))*den(j)", "outside"),
        ("sum1(j,1,n)*sum2(j,1,n)", "two sums"),
        ("sum1(i,1,j)*sum2(j,1,i)", "circular"),
        ("E*den(N)", "another name"),
        ("X*[X]*den(N)", "one name"),
        ("L F = den(N);\nid N = 3;", "line 2, column 1.*FORM itself"),
        ("L F = den(N);\n#call summer(1)", "line 2, column 1.*preprocessor"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_expression(text)
