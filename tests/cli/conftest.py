from pathlib import Path

import pytest

from rollstat.cli import main


@pytest.fixture
def attempt(tmp_path, monkeypatch, capsys):
    """Runs a command on a file with that content, for its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def attempt(command, content, *flags):
        Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return main([command, "in.csv", *flags]), *capsys.readouterr()

    return attempt


@pytest.fixture
def run(attempt):
    def run(command, content, *flags, status=0):
        returned, out, err = attempt(command, content, *flags)
        assert returned == status, err
        return err if status else out

    return run
