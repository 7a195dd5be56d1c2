import os
import stat

import pytest

from napari_smel import SmelError
from napari_smel.io.saved.files import file_name, write_atomically

posix = pytest.mark.skipif(os.name != "posix", reason="uses modes, links and pipes")


@posix
def test_a_link_is_followed_and_the_mode_is_kept(write, tmp_path):
    (target := write("old")).chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(target.name)
    write_atomically(link, "new")
    assert (link.is_symlink(), target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (
        True,
        "new",
        0o640,
    )


@posix
def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, "new")
    assert (os.read(reader, 9), pipe.is_fifo()) == (b"new", True)
    os.close(reader)


def test_a_read_only_file_stays(write, monkeypatch):
    path = write("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # an administrator may write to anything
    with pytest.raises(SmelError, match="read-only"):
        write_atomically(path, "new")
    assert path.read_text() == "old\n"


@pytest.mark.parametrize(
    ("wish", "name"),
    [
        ("CON", "CON_"),
        ("nul.1", "nul_.1"),
        ("com1 ", "com1_"),
        ("control", "control"),
        ("a:b?", "a_b"),
        ("..", "sweep"),
    ],
)
def test_names_are_safe_on_windows(wish, name):
    assert file_name(wish) == name
