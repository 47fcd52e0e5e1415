import itertools
import os
import time

import pytest
import sympy

import harmsat
from harmsat.sweeps import pool

INPUTS = [f"H(n, [{weight}, 1])" for weight in range(2, 9)]


def test_a_crash_or_a_hang_costs_only_its_own_record(monkeypatch):
    @harmsat.rule
    def misbehave(chain):
        print("noise on standard output")
        if chain.weights == (3, 1):
            os._exit(7)
        if chain.weights == (6, 1):
            time.sleep(600)

    monkeypatch.setattr(pool, "GRACE_SECONDS", 2)
    # A new worker loads egglog within its first limit, which must leave time for the rule.
    results = list(harmsat.sweep(INPUTS, jobs=2, rules=[misbehave], only="user", seconds=5))
    assert [result.input for result in results] == INPUTS
    errors = {place: r.error for place, r in enumerate(results) if r.status == "error"}
    assert errors.keys() == {1, 4}
    assert "exit status 7" in errors[1]
    assert "--seconds" in errors[4]


def test_results_from_workers_are_whole_and_inputs_are_read_as_needed():
    n = sympy.Symbol("n", positive=True)
    long = " + ".join(["harmonic(n)"] * 200)
    inputs = itertools.chain([harmsat.H(n, [1, 1]), None, long], itertools.repeat("H(n, [2])"))
    first, second, third = itertools.islice(harmsat.sweep(inputs, jobs=1), 3)
    assert first.expr.free_symbols == {n}
    assert first.cost == harmsat.reduce("H(n, [1, 1])").cost
    assert first.steps
    assert isinstance(second, harmsat.Failure)
    assert third.result == "200*harmonic(n)"


def test_what_a_worker_prints_as_it_starts_goes_to_standard_error(tmp_path, monkeypatch, capfd):
    (tmp_path / "sitecustomize.py").write_text("print('one\\ntwo', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    assert [r.result for r in harmsat.sweep(["H(n, [1])"], jobs=1)] == ["harmonic(n)"]
    assert capfd.readouterr() == ("", "one\ntwo")


def test_there_are_no_more_workers_than_cores_and_none_can_read_the_tasks(tmp_path, monkeypatch):
    @harmsat.rule
    def sign_in(chain):
        (tmp_path / str(os.getpid())).write_bytes(os.read(0, 10))

    monkeypatch.setattr(pool, "usable_cores", lambda: 1)
    results = harmsat.sweep(INPUTS, jobs=50, rules=[sign_in], only="user")
    assert [result.result for result in results] == INPUTS
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b""]


def test_bad_options_are_refused_before_any_input_is_taken():
    with pytest.raises(harmsat.InputError, match="extractor"):
        harmsat.sweep(INPUTS, extractor="nope")
    with pytest.raises(harmsat.InputError, match="list of expressions"):
        harmsat.sweep("H(n, [1])")
