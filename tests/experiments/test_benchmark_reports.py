import json
import sys

import pytest

import harmsat
from experiments.benchmark import maxima, summer
from experiments.benchmark.__main__ import PARTS, main
from experiments.benchmark.batch import light_sums
from experiments.benchmark.figures import Figure
from experiments.benchmark.processes import run
from experiments.benchmark.translation import N, Untranslatable, nested_sums


def test_a_quick_run_measures_what_it_can_and_says_what_it_skips(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    case = {"id": "shifts-0", "input": "P(n, [1/(k*(k+1))])", "depth": 0}
    (tmp_path / "cases.jsonl").write_text(json.dumps(case))
    (tmp_path / "qcd4_large_nf_ns.m").write_text("a = S[1, 2, n] + S[2, 1, n];\n")
    data = "--cases", str(tmp_path / "cases.jsonl"), "--files", str(tmp_path)
    main(["--quick", "--out", str(tmp_path), *data])

    parts = json.loads((tmp_path / "benchmark.json").read_text(encoding="utf-8"))["parts"]
    assert list(parts) == list(PARTS)
    for name, part in parts.items():
        assert part["method"].startswith("Skipped") == (name in ("summer", "maxima"))
        assert all(figure["value"] is not None for figure in part["figures"])
    assert "closes 1 of 1" in parts["sympy"]["method"]
    assert "2 → 1" in parts["files"]["details"]["rows"][0]
    assert "| must reach | aim |" in (tmp_path / "benchmark.md").read_text(encoding="utf-8")


def test_one_part_leaves_the_whole_report_alone(tmp_path):
    main(["--out", str(tmp_path), "--only", "files"])
    assert "--files was not given" in (tmp_path / "benchmark-files.md").read_text(encoding="utf-8")
    assert not (tmp_path / "benchmark.md").exists()


def test_a_figure_is_judged_in_its_own_direction():
    values = (0.5, 2, 4, None)
    speeds = [Figure("", value, "×", 1, 3, higher_is_better=True).verdict for value in values]
    assert speeds == ["MISSED", "reached", "aim reached", "FAILED"]
    times = [Figure("", value, "s", 3, 1).verdict for value in values]
    assert times == ["aim reached", "reached", "MISSED", "FAILED"]


def test_a_process_is_ended_at_its_cap_on_time():
    assert run([sys.executable, "-c", "import time; time.sleep(60)"], seconds=0.1).status < 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems ignore the cap")
def test_a_process_is_held_to_its_cap_on_memory():
    done = run([sys.executable, "-c", "bytearray(1 << 30)"], seconds=30, megabytes=256)
    assert done.complaint == "MemoryError"


@pytest.mark.parametrize(
    "text",
    ["P(n, [(-1)**k/(k+1), 1/k**2])", "Sum(k*S(k, [-1, 2])*H(k, [1, 2], [2, 1/3]), (k, 1, n))"],
)
def test_peers_are_given_the_same_sum(text):
    assert harmsat.evaluate(nested_sums(text), {N: 5}) == harmsat.evaluate(text, {"n": 5})


def test_the_text_of_a_case_is_never_run():
    with pytest.raises(Untranslatable):
        nested_sums("print(1)")


def test_each_peer_gets_its_own_notation():
    program = summer.program(["P(n, [1/(k+2), (-1)**k/k**2])"])
    assert "sum1(j1,1,N)*den(j1+2)^1*sum2(j2,1,j1-1)*sign(j2)*den(j2+0)^2;" in program
    assert maxima.written(nested_sums("P(n, [harmonic(k, 2)])")) == (
        "sum(gen_harmonic_number(2, j1), j1, 1, n)"
    )


def test_a_wrong_answer_of_summer_does_not_count():
    output = "F0 =\n - 1 + S(R(1),1 + N);\n F1 =\n S(R(1),1 + N);"
    assert summer.right_answers(["P(n, [1/(k+1)])"] * 3, output) == 1


def test_the_long_batch_repeats_no_sum():
    assert len(set(light_sums(10_000, 0))) == 10_000
