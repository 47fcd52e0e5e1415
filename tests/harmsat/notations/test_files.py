import pytest

from harmonic_terms.errors import InputError
from harmsat.notations import (
    batch_lines,
    decode,
    read_definitions,
    read_expression,
    write,
    write_statement,
)
from tests.harmsat.notations.sources import read_statements

FORM = """\
* Kernels, as Müller printed them
*
 L first =
      + theta( - 1 + N)*[ca-2cf] * ( 3 - 2*den(1 +
         N)^2 + z3*S(R(1,
         -2),N) )
         ;

L  second= 5/
     7*first*eta + sign(N);
"""
WOLFRAM = """\
(* ::Package:: *)
(* Kernels, (* as *) Müller
   printed them *)
eta = 1/(n + 1);

first = cf (
   -2/7 eta^2 S[1,-2,n]
   +z3 H[-3,0,x]
);
"""
PLAIN = "# Müller's sums\nfirst = harmonic(n)\n\nsecond = first**2 +\n  1  # wrapped\n"


def rewritten(text, defined=None):
    return [
        write_statement(source.name, source.tree, source.answer_notation, source.style)
        for source in read_statements(text, None, defined)
    ]


def test_a_form_file_is_written_back_in_its_own_style():
    first = "theta(-1 + N)*[ca-2cf]*(3 - 2*den(1 + N)^2 + z3*S(R(1,-2),N))"
    assert rewritten(FORM) == [f"L first = {first};", f"L second = 5/7*{first}*eta + sign(N);"]


def test_a_wolfram_file_is_written_back_in_its_own_style():
    assert rewritten(WOLFRAM) == [
        "eta = 1/(n + 1);",
        "first = cf*(-2*(1/(n + 1))^2*S[1, -2, n]/7 + z3*H[-3, 0, x]);",
    ]
    assert rewritten("8*g^2*S[1] - \n 16*S[-2, 1]\n") == ["8*g^2*S[1] - 16*S[-2, 1]"]


def test_statements_know_their_lines():
    assert [source.line for source in read_statements(FORM)] == [3, 9]


@pytest.mark.parametrize("text", [FORM, WOLFRAM, PLAIN], ids=["form", "wolfram", "plain"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n\n"])
def test_every_way_of_saving_a_file_reads_alike(text, line_end):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman"):
        saved = text.replace("\n", line_end).encode(encoding)
        assert rewritten(decode(saved)) == rewritten(text), encoding


def test_a_letter_in_an_unknown_code_page_is_not_guessed():
    saved = "x = 1;\ny = α*n;".encode("cp1253")
    with pytest.raises(InputError, match=r"line 2, column 5.*--encoding"):
        decode(saved)
    assert rewritten(decode(saved, "cp1253"))[1] == "y = α*n"


def test_two_expressions_on_two_lines_are_not_multiplied():
    with pytest.raises(InputError, match=r"line 2, column 1.*--batch"):
        read_expression("S[1, n]\nS[2, n]\n")
    assert rewritten("S[1, n]\nS[2, n]\n") == ["S[1, n]", "S[2, n]"]


def test_a_batch_skips_comments_and_blank_lines():
    batch = "\ufeff# title\r\n\r\nharmonic(n)  # one\r\n(* two *)\r\nS[1, n]\r\n"
    assert list(batch_lines(batch)) == [(3, "harmonic(n)"), (5, "S[1, n]")]


def test_definitions_reach_into_a_file():
    defined = read_definitions(["a=2*cf", "[ca-2cf]=ca-a", "eta=den(N)"])
    (source,) = read_statements("L F = [ca-2cf]*eta;", None, defined)
    assert write(source.tree) == "(ca - 2*cf)/N"
