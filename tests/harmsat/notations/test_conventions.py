import pytest

from harmsat.inputs import read
from harmsat.notations.detection import detect


@pytest.mark.parametrize(
    ("text", "start", "system"),
    [
        ("Sum(k, (k, 5, n))", 1, "SymPy"),
        ("Sum(k, (k, 5, n))", 4, None),
        ("Sum(j, (j, 3, i), (i, 1, n))", 9, "SymPy"),
        ("Sum(j, (j, i + 1, n), (i, 1, n))", 1, None),
        ("sum(k, k = n..50)", 1, "Maple"),
        ("add(k, k = n..50)", 1, None),
        ("Sum[k, {k, 5, n}]", 1, None),
        ("Binomial[-1, -1]", 1, "Wolfram"),
        ("Sum[Binomial[k - 1, k - 1], {k, 0, n}]", 1, "Wolfram"),
        ("Sum[Binomial[n, k - 1] + Binomial[-2, k], {k, 0, n}]", 1, None),
        ("sum(binomial(k - 3, k - 4), k, 1, n)", 1, "Maxima"),
        ("binomial(-1, -1)", 1, None),
    ],
)
def test_a_note_names_the_system_that_would_give_another_value(text, start, system):
    notes = read(text).remarks("n", start)
    assert [system in note for note in notes] == ([True] if system else [])


@pytest.mark.parametrize(
    ("text", "path", "notation"),
    [
        ("a = x^2;", "a.M", "wolfram"),
        ("a = x^2;", "a.frm", "form"),
        ("a = harmonic(n)", "a.m", "plain"),
        ("(* a *)\na = x^2;", "a.txt", "wolfram"),
        ("* a\na = x^2;", "", "form"),
        ("/* a */\nx^2;", "", "maxima"),
        ("a = x^2;", "a.txt", "plain"),
    ],
)
def test_extensions_and_comments_are_evidence_of_the_notation(text, path, notation):
    assert detect(text, path) == notation
