"""What a worker imports, and when."""

import subprocess
import sys

import pytest

from stressproof import cli, launch


def test_scipy_leaves_numpys_tools_unloaded_until_they_are_used():
    program = """
import sys
from stressproof.execution import imports
imports.postpone_unused()
import numpy, scipy.sparse
print("unittest" in sys.modules, "numpy.f2py.f2py2e" in sys.modules)
numpy.testing.assert_equal(1, 1)
print("unittest" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "False", "True"], done.stderr


@pytest.mark.parametrize(
    ("words", "starts"),
    [("run a", True), ("run --help", False), ("run --scheduler=b a", False), ("", False)],
)
def test_only_a_local_run_starts_a_worker_first(monkeypatch, words, starts):
    calls = []
    monkeypatch.setattr(launch, "warm_up", lambda: calls.append("worker"))
    monkeypatch.setattr(cli, "main", lambda: calls.append("command"))
    monkeypatch.setattr(sys, "argv", ["stressproof", *words.split()])
    launch.main()
    assert calls == ["worker"] * starts + ["command"]
