import errno
import os
import stat

import pytest

from harmsat.atomic_files import write_atomically


@pytest.fixture
def report(tmp_path):
    path = tmp_path / "report.html"
    path.write_text("old")
    return path


def test_a_file_is_replaced_through_a_link_and_keeps_its_permissions(report):
    report.chmod(0o640)
    link = report.with_name("link")
    link.symlink_to(report)
    write_atomically(link, "ζ(3)")
    assert report.read_text(encoding="utf-8") == "ζ(3)"
    assert link.is_symlink()
    assert stat.S_IMODE(report.stat().st_mode) == 0o640


def test_a_new_file_has_the_usual_permissions(report):
    write_atomically(new := report.with_name("new"), "text")
    assert (new.read_text(), new.stat().st_mode) == ("text", report.stat().st_mode)


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_no_other(report, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_atomically(report, "new")
    assert report.read_text() == "old"
    assert list(report.parent.iterdir()) == [report]


def test_an_error_names_the_file_that_was_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        write_atomically(path := tmp_path / "absent" / "report.html", "text")
    assert caught.value.filename == str(path)


def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "text")
        assert reader.read() == "text"


def test_standard_output_is_written_to_where_it_is_a_file(capfd):
    write_atomically("/dev/stdout", "text")
    assert capfd.readouterr().out == "text"
