"""A worker process. It reads its jobs and then tasks from standard input, as pickles, and
writes a greeting, None when it is ready, then an answer for each task."""

import gc
import os
import pickle
import sys
import threading
import time
from typing import BinaryIO

from harmsat.faults import explained
from harmsat.sweeps.tasks import GREETING


def _end_with(parent: int) -> None:
    """A sweep that was killed cannot stop a worker that hangs, so the worker watches for that."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _private_streams() -> tuple[BinaryIO, BinaryIO]:
    """The requests and the replies, out of reach of whatever a user's rule reads or prints."""
    nothing = os.open(os.devnull, os.O_RDWR)  # It becomes standard error, if that is closed.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(nothing, 0)
    os.dup2(2, 1)
    replies.write(GREETING)
    return requests, replies


def serve() -> None:
    requests, replies = _private_streams()
    sys.set_int_max_str_digits(0)
    gc.set_threshold(50_000)  # as in the command itself
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()

    def reply(message: object) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    try:
        try:
            jobs = pickle.loads(pickle.load(requests))
            for job in jobs:
                job.engine  # noqa: B018 - imports the engine before any task is timed
        except Exception as error:
            reply(explained(error).removeprefix("internal error: ").partition("; please")[0])
            return
        reply(None)
        while True:
            reply(pickle.load(requests).answer(jobs))
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)


if __name__ == "__main__":
    serve()
