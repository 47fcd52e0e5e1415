"""harmsat inside a program that forks, or that is interrupted."""

import os
import subprocess
import sys

import pytest

import harmsat

_POOL = """
import multiprocessing, harmsat

def work(text):
    try:
        return harmsat.reduce(text).result
    except harmsat.HarmsatError as error:
        return str(error)

harmsat.reduce("H(n, [2, 2])", strategy="{first}")
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map(work, ["P(n, [1/(k*(k + 1))])"] * 2), sep="\\n")
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("first", ["full", "normal-form"])
def test_a_forked_pool_works_or_fails_at_once_and_names_sweep(first):
    command = [sys.executable, "-c", _POOL.format(first=first)]
    lines = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.splitlines()
    assert lines == ["n/(n + 1)"] * 2 or (first == "full" and "harmsat.sweep" in lines[1])


def test_an_interrupt_reaches_the_caller_with_the_best_result():
    @harmsat.rule
    def interrupt(chain):
        if chain.weights == (2, 1):
            raise KeyboardInterrupt

    text = "P(n, [3/k**2, 1/k]) + Sum(1/k, (k, 1, n))"
    with pytest.raises(KeyboardInterrupt) as raised:
        harmsat.reduce(text, rules=[interrupt])
    assert raised.value.result.stop_reason == "interrupted"
    assert raised.value.result.result == "3*H(n, [2, 1]) + harmonic(n)"
