import json
from pathlib import Path

import pytest

E1 = "P(n, [1/(k*(k+1))])"
HARD = "P(n, [1/(k+2), 1/(k+1)**2, 1/(k+3)])"


def test_the_result_is_alone_on_standard_output(command):
    assert command("reduce", E1) == (0, "n/(n + 1)\n", "depth 0 is proved minimal\n")


def test_json_has_exactly_the_promised_fields(command):
    [answer] = command("reduce", E1, "--json").objects
    assert answer.pop("seconds") >= 0
    assert answer.pop("stop_reason") in ("saturated", "optimal")
    assert answer.pop("cost").keys() == {"depth", "sums", "size"}
    assert answer == {
        "input": E1,
        "status": "reduced",
        "result": "n/(n + 1)",
        "valid_from": 0,
        "conditions": [],
        "minimal_depth": True,
        "best_in_graph": True,
    }


def test_a_refusal_in_json_is_an_object_too(command):
    run = command("reduce", "P(n, [1/(k-3)])", "--json")
    assert run.status == 2
    assert run.objects[0].keys() == {"input", "status", "error"}
    assert "pole" in run.err


@pytest.mark.parametrize("expression", ["-harmonic(n)", "-H(n,[1])", "-1*harmonic(n)"])
def test_an_expression_may_begin_with_a_minus(command, expression):
    assert command("reduce", expression, "--nodes", "99").out == "-harmonic(n)\n"


def test_a_certificate_may_begin_with_a_minus(command):
    assert command("reduce", E1, "--certificate", "-1/k").out == "n/(n + 1)\n"


def test_a_dash_is_standard_input(command):
    assert command("reduce", "-", stdin=f"{E1}\r\n".encode("utf-16")).out == "n/(n + 1)\n"


def test_the_variable_is_capital_n_without_n_or_what_var_names(command):
    assert command("reduce", "P(N, [1/(k*(k+1))])").out == "N/(N + 1)\n"
    assert command("reduce", "P(m, [1/(k*(k+1))])", "--var", "m").out == "m/(m + 1)\n"


def test_the_one_name_in_the_upper_limits_is_the_variable(command):
    run = command("reduce", "Sum(z*k, (k, 1, m))")
    assert (run.out, "m is taken for the upper variable" in run.err) == ("m*z*(m + 1)/2\n", True)
    assert command("reduce", "Sum(1/(k*(k + 1)), (k, m, oo))").out == "1/m\n"
    assert "--var" in command("reduce", "Sum(k**k, (k, 1, m + p))").err


def test_reduce_is_the_default_command(command):
    assert command(E1, "--to", "wolfram") == command("reduce", E1, "--to", "wolfram")
    assert "invalid choice" in command("redcue", E1).err


def test_latex_is_answered_in_latex_with_its_reading(command):
    run = command(r"\sum_{k=1}^n \frac{1}{k(k+1)}")
    assert run.out == "\\frac{n}{n + 1}\n"
    assert "read as Sum(1/(k*(k + 1)), (k, 1, n))" in run.err


def test_a_sum_over_an_unknown_sequence_is_kept(command):
    run = command("Sum(a_k, (k, 1, n)) + harmonic(n) - harmonic(n - 1)")
    assert "Sum(a_k, (k, 1, n))" in run.out and "1/n" in run.out
    assert command("equal", "Sum(a_k, (k, 1, n))", "n*a_n").out == "undecided\n"


def test_text_answers_in_the_notation_of_the_input_and_json_in_plain(command):
    wolfram = "Sum[1/k, {k, 1, n}]"
    assert command("reduce", wolfram).out == "HarmonicNumber[n]\n"
    assert command("reduce", wolfram, "--json").objects[0]["result"] == "harmonic(n)"
    asked = command("reduce", "H(n, [1])", "--json", "--to", "wolfram")
    assert asked.objects[0]["result"] == "HarmonicNumber[n]"


def test_conditions_and_a_late_start_are_remarked(command):
    assert "provided that z != 1" in command("reduce", "P(n, [z**k])").err
    assert "valid for n >= 4" in command("reduce", "Sum(1, (k, 5, n))").err


def test_a_budget_that_was_hit_names_its_flag(command):
    run = command("reduce", HARD, "--iterations", "1")
    assert run.status == 0
    assert "--iterations" in run.err


def test_the_work_is_shown_on_request(command):
    shown = ("--explain", "--alternatives")
    [answer] = command("reduce", E1, "--json", *shown).objects
    assert answer["alternatives"][0]["result"] == answer["result"]
    text = command("reduce", E1, *shown, "--report", "r.html", "--dump-egraph", "g.json").out
    assert text.startswith("n/(n + 1)\n\n")
    assert answer["steps"][0]["rule"] in text
    assert "<html" in Path("r.html").read_text(encoding="utf-8")
    assert json.loads(Path("g.json").read_text(encoding="utf-8"))["nodes"]


def test_a_file_is_written_back_under_its_names(command):
    Path("in.h").write_text("* two\nL a = S(R(1),N) - S(R(1),N-1);\nL b = eta*a;\n")
    run = command("reduce", "--file", "in.h", "--define", "eta=N")
    assert run.status == 0
    assert "".join(run.out.split()) == "La=den(N);Lb=1;"
    assert [answer["name"] for answer in command("reduce", "--file", "in.h", "--json").objects] == [
        "a",
        "b",
    ]


def test_a_statement_that_fails_is_written_back_and_the_rest_go_on(command):
    Path("in.txt").write_text(f"a = P(n, [1/(k-3)]);\nb = {E1};\n")
    run = command("reduce", "--file", "in.txt")
    assert run.status == 1
    assert "a = P(n, [1/(k-3)]);" in run.out
    assert "b = n/(n + 1)" in run.out
    assert run.err.startswith("a: error:")
