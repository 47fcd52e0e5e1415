"""A sweep on a Dask cluster.

Each Dask thread hands its tasks to a process of its own. So a crash or a hang costs one answer
rather than a Dask worker, and threads do not wait for one interpreter's lock.
"""

from __future__ import annotations

import logging
import pickle
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from harmonic_terms.errors import HarmsatError, InputError
from harmsat.answers import Answer
from harmsat.jobs import Job
from harmsat.sweeps.pool import Pool, packed
from harmsat.sweeps.tasks import Task
from harmsat.version import VERSION

# Dask spends about a millisecond on each task of its own, so each carries several of ours.
_CHUNK = 16
_CHUNKS_PER_THREAD = 4
CONNECT_SECONDS = 15
# While an answer is awaited, the workers are counted this often.
COUNT_SECONDS = 2.0
_thread = threading.local()


def answer_chunk(version: str, jobs: bytes, tasks: list[Task]) -> list[Answer]:
    """Runs in a Dask worker. The thread keeps its process until it is given other jobs."""
    if version != VERSION:
        raise HarmsatError(f"the cluster has harmsat {VERSION}; install {version} there")
    if getattr(_thread, "jobs", None) != jobs:
        if hasattr(_thread, "pool"):
            _thread.pool.close()
        _thread.pool, _thread.jobs = Pool(pickle.loads(jobs), 1), jobs
    try:
        return list(_thread.pool.answers(iter(tasks)))
    except BaseException:
        _thread.jobs = None
        raise


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install harmsat with its "dask" extra') from None
    client: Any = Client
    try:
        return client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None


def _awaited(future: Any, client: Any, address: str) -> Any:
    """A cluster may have no workers yet, or lose them. Dask then waits, and so do we."""
    remarked = False
    while True:
        try:
            return future.result(timeout=COUNT_SECONDS)
        except TimeoutError:
            if future.done():
                return future.result()
        if not remarked and not client.nthreads():
            remarked = True
            logging.getLogger("harmsat").warning(
                "harmsat: the Dask cluster has no workers, so the sweep waits; "
                "start one with: dask worker %s",
                address,
            )


def cluster_answers(jobs: Sequence[Job], tasks: Iterator[Task], address: str) -> Iterator[Answer]:
    payload = packed(jobs)
    with _connected(address) as client:
        running: deque[Any] = deque()
        room = 0
        while True:
            if len(running) >= room or not running:
                room = _CHUNKS_PER_THREAD * max(sum(client.nthreads().values()), 1)
            while len(running) < room and (chunk := list(islice(tasks, _CHUNK))):
                running.append(client.submit(answer_chunk, VERSION, payload, chunk, pure=False))
            if not running:
                return
            try:
                yield from _awaited(running.popleft(), client, address)
            except HarmsatError:
                raise
            except Exception as error:
                raise HarmsatError(
                    f"the Dask cluster failed ({error!r:.200}); with --output the sweep resumes"
                ) from error
