import logging
import os
import socket

import pytest

import harmsat
from harmsat.sweeps import cluster

distributed = pytest.importorskip("distributed")


def local_cluster(folder, **options):
    return distributed.LocalCluster(
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=folder,
        **options,
    )


def test_a_cluster_gives_the_same_results_and_outlives_a_crash(tmp_path):
    @harmsat.rule
    def crash(chain):
        if chain.weights == (99,):
            os._exit(7)

    inputs = [f"P(n, [1/(k + {shift})])" for shift in range(20)]
    with local_cluster(tmp_path, n_workers=1) as local:
        output = tmp_path / "records.jsonl"
        crashed, *results = harmsat.sweep(
            ["H(n, [99])", *inputs], scheduler=local.scheduler_address, output=output, rules=[crash]
        )
    assert "crashed" in crashed.error
    assert [r.result for r in results] == [r.result for r in harmsat.sweep(inputs)]
    assert len(output.read_text().splitlines()) == 21


def test_a_cluster_without_workers_gets_a_remark_and_is_waited_for(tmp_path, monkeypatch):
    remarks = []

    def start_a_worker(text, address):
        remarks.append(text % address)
        local.scale(1)

    monkeypatch.setattr(cluster, "COUNT_SECONDS", 0.05)
    monkeypatch.setattr(logging.getLogger("harmsat"), "warning", start_a_worker)
    with local_cluster(tmp_path, n_workers=0, processes=False, protocol="tcp") as local:
        (answer,) = harmsat.sweep(["H(n, [1])"], scheduler=local.scheduler_address)
    assert answer.result == "harmonic(n)"
    assert ["no workers" in remark for remark in remarks] == [True]


def test_an_absent_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unserved:
        unserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unserved.getsockname()[1]}"
        with pytest.raises(harmsat.InputError, match="cannot reach"):
            list(harmsat.sweep(["n"], scheduler=address))
