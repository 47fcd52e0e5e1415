"""Writing a file so that a failure leaves the old one as it was."""

from __future__ import annotations

import os
import stat
from contextlib import suppress


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Write `text` in UTF-8. Afterwards the file holds all of it, or what it held before.

    A symbolic link is followed, and an old file keeps its permissions. A device, a pipe and this
    process's own output cannot be replaced, so they are written to. An OSError names `path`.
    """
    try:
        try:
            old = os.stat(path)
        except FileNotFoundError:
            old = None
        if old is None or (stat.S_ISREG(old.st_mode) and not _is_our_output(old)):
            _replace(os.path.realpath(path), text, old)
        else:
            with open(path, "a", encoding="utf-8") as stream:
                stream.write(text)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _is_our_output(file: os.stat_result) -> bool:
    """As with /dev/stdout, where the shell has sent that to a file."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(file, os.fstat(descriptor)):
                return True
    return False


def _replace(target: str, text: str, old: os.stat_result | None) -> None:
    if old is not None:
        os.close(os.open(target, os.O_WRONLY))  # Renaming would ignore a write protection.
    draft = os.path.join(os.path.dirname(target), f".harmsat-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "x", encoding="utf-8") as file:
            if old is not None:
                with suppress(OSError):  # Some file systems have no permissions.
                    os.chmod(draft, stat.S_IMODE(old.st_mode))
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise
