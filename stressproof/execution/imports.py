"""Imports that a worker's first solve need not wait for."""

from __future__ import annotations

import sys
from importlib import import_module, util

from fe.resources.threads import Deferred

_UNUSED = "f2py", "testing"


def postpone_unused() -> None:
    """SciPy copies every name of NumPy, which would load these tools too. They now load on first use."""
    import numpy

    for name in _UNUSED:
        spec = util.find_spec(f"numpy.{name}")
        if spec and spec.loader and spec.name not in sys.modules:
            spec.loader = util.LazyLoader(spec.loader)
            module = sys.modules[spec.name] = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


def in_the_background(*modules: str) -> None:
    """Import on a spare thread, if there is one, what will be needed after the first mesh."""
    Deferred(lambda: [import_module(name) for name in modules]).start()
