import pytest

import harmsat


@pytest.mark.parametrize(
    "arguments",
    [
        ("f(n) = f(n-1) + f(n-2)", "f(0) = 0", "f(1) = 1"),
        ("-f(n) + f(n-1) + f(n-2)", "f(0) = 0, f(1) = 1", "--recurrence-order", "2"),
        ("a[n] == a[n-1] + a[n-2]", "--recurrence-degree", "5", "a[1] == a[2] == 1"),
        (r"F_{n+2} = F_{n+1} + F_n", "F_0 = 0", "F_1 = 1", "--to", "latex"),
    ],
)
def test_the_answer_has_the_values_of_the_recurrence(command, arguments):
    run = command("solve", *arguments)
    assert run.status == 0
    assert harmsat.evaluate(run.out, {"n": 10}) == 55


def test_json_shows_what_was_asked(command):
    (answer,) = command("solve", "-", "f(0) = 0", "--json", stdin=b"f(n) = f(n-1) + 1/n\n").objects
    assert answer["input"] == "rsolve(Eq(f(n), f(n - 1) + 1/n), f(n), {f(0): 0})"


def test_the_work_can_be_shown(command, tmp_path):
    flags = "--explain", "--alternatives", "--report", "page.html", "--dump-egraph", "graph.json"
    run = command("solve", "f(n) = f(n-1) + 1/n", "f(0) = 0", *flags)
    assert run.status == 0
    assert "rsolve" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert command("extract", "graph.json").out.splitlines()[0] == run.out.splitlines()[0]


def test_a_fault_names_the_text_that_holds_it(command):
    run = command("solve", "f(n) = f(n-1)", "f(0) = 1 +")
    assert run.status == 2
    assert "in 'f(0) = 1 +', column 11" in run.err
