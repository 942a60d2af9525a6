import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROLLER = """model = "roller-line"
[parameters]
roller_radius = 5
length = 10
load = 147
"""


@pytest.fixture
def roller(tmp_path):
    """Writes a case that solves in a moment, with more lines if given."""

    def write(more="", name="roller.toml", top=""):
        path = tmp_path / name
        path.write_text(top + ROLLER + more, encoding="utf-8")
        return path

    return write


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in a scratch folder, and gives its status and all that it printed."""
    from stressproof.cli import execute

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = execute([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return call
