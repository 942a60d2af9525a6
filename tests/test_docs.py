"""The documented examples run, and the generated reference is current."""

import re
import shlex
from pathlib import Path

import pytest

from docs import part_keys
from docs.models import page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", ["tutorial.md", "figures.md", "sweeps.md", "nightly.md"])
def test_examples_run_in_order(name, command):
    """A block whose info names a file is saved; `console` and `python` blocks are run."""
    ran = 0
    for kind, file, body in re.findall(
        r"^```(\w+) ?(\S*)\n(.*?)^```", (ROOT / "docs" / name).read_text(), re.MULTILINE | re.DOTALL
    ):
        if file:
            Path(file).write_text(body)
        elif kind == "python":
            exec(body, {})
        for line in (
            re.findall(r"^\$ stressproof (.*)", body, re.MULTILINE) if kind == "console" else ()
        ):
            status, text = command(*shlex.split(line, comments=True))
            assert status == int("# exits with 1" in line), text
            ran += 1
    assert ran


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", path.read_text())
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_model_reference_is_current():
    assert (ROOT / "docs" / "models.md").read_text() == page(), "run: python docs/models.py"


def test_the_reference_of_a_part_s_keys_is_current():
    current = (ROOT / "docs" / "part-keys.md").read_text()
    assert current == part_keys.page(), "run: python docs/part_keys.py"
