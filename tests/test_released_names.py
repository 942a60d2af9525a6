"""Every public name of commit 90c48c9 still imports, and takes the same arguments.

`released-names.json` lists each module's names. A callable has its arguments, in which "=" marks a
default and ":" a keyword-only one.
"""

import inspect
import json
import re
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = json.loads(Path(__file__).with_name("released-names.json").read_text())


def still_takes(function, listed):
    """The same names in the same places, no default lost, and no new argument that is required."""
    now = inspect.signature(function).parameters
    for place, (mark, name, default) in enumerate(re.findall(r"([*:]*)(\w+)(=?)", listed)):
        if name not in now or (default and now[name].default is inspect.Parameter.empty):
            return False
        if not mark and (
            list(now)[place] != name or now[name].kind > now[name].POSITIONAL_OR_KEYWORD
        ):
            return False
    added = [p for name, p in now.items() if name not in re.findall(r"\w+", listed)]
    return all(
        p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in added
    )


@pytest.mark.parametrize("package", ["analytic", "cases", "fe", "geometry", "stressproof"])
def test_released_names_import_and_take_their_arguments(package):
    broken = []
    for module, names in RELEASED.items():
        for name, listed in names.items() if module.partition(".")[0] == package else ():
            try:
                found = reduce(getattr, name.split("."), import_module(module))
            except (ImportError, AttributeError):
                broken.append(f"{module}.{name} is gone")
                continue
            if listed is not None and not still_takes(found, listed):
                broken.append(f"{module}.{name} took ({listed})")
    assert broken == []


def test_every_way_to_import_a_moved_module_works_in_a_new_process():
    program = """
import fe.structure.joint, geometry.teeth.shaper
from fe import assembly, contact
from cases.part import bars
from geometry.part import *
assert fe.structure.joint.Structure and geometry.teeth.shaper.Shaper and Part and bars.bar
assert assembly.Integrator and contact.Assembly and "Integrator" in dir(assembly)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
