"""The names that `fe` had at commit 90c48c9, which still import."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MODULES: dict[str, tuple[str, ...]] = {
    "fe.assembly": ("fe.terms.batched_elasticity", "fe.elements.assembly", "fe.terms.hooke"),
    "fe.choice": ("fe.linalg.choice",),
    "fe.cholesky": ("fe.linalg.cholesky",),
    "fe.clipping": ("fe.contact.clipping",),
    "fe.complementarity": ("fe.contact.complementarity",),
    "fe.contact": ("fe.analysis.contact_problem",),
    "fe.container": ("fe.resources.container",),
    "fe.curves": ("fe.post.curves",),
    "fe.dense": ("fe.linalg.dense",),
    "fe.dissection": ("fe.linalg.ordering",),
    "fe.forms": ("fe.terms.elasticity", "fe.elements.assembly", "fe.linalg.superlu"),
    "fe.half_turn": ("fe.constraints.cyclic", "fe.former"),
    "fe.history": (),
    "fe.history.coulomb": ("fe.contact.friction",),
    "fe.history.path": ("fe.analysis.load_path",),
    "fe.history.plasticity": ("fe.analysis.plastic_flow",),
    "fe.influence": ("fe.contact.influence",),
    "fe.memory": ("fe.resources.memory",),
    "fe.mortar": ("fe.contact.mortar",),
    "fe.patch": ("fe.contact.patch",),
    "fe.probe": ("fe.post.surface_stress", "fe.solution", "cases.probes"),
    "fe.shapes": ("fe.elements.shapes",),
    "fe.solid": ("fe.system", "fe.linalg.selection"),
    "fe.stress": ("fe.post.nodal_stress", "fe.post.measures"),
    "fe.structure": (),
    "fe.structure.harmonic": ("fe.analysis.fourier",),
    "fe.structure.joint": ("fe.tied_bodies", "fe.linalg.selection", "fe.former"),
    "fe.structure.mobility": ("fe.constraints.rigid_body_modes",),
    "fe.structure.multigrid": ("fe.linalg.multigrid",),
    "fe.structure.recovery": ("fe.post.recovery", "fe.post.surface_stress"),
    "fe.structure.restraint": ("fe.constraints.nodal",),
    "fe.surface": ("fe.elements.faces", "fe.terms.loads"),
    "fe.threads": ("fe.resources.threads",),
    "fe.volume": ("fe.terms.b_bar",),
}
"""Each former module, and the modules that hold its names now."""
NAMES = {
    "Assembly": "ContactProblem",
    "Forms": "ElasticityForm",
    "Hold": "Dirichlet",
    "Integrator": "ElementIntegrals",
    "JointIntegrator": "TiedIntegrals",
    "Restraint": "NodalConstraints",
}
"""Each former name of a class, and its name now."""


class _Former(ModuleType):
    """A module under its former name. Its names are looked up, and set, where they are now."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [known for known in dir(self) if not known.startswith("_")]
        return getattr(*_home_of(self.__name__, name))

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or f"{self.__name__}.{name}" in MODULES:
            super().__setattr__(name, value)
        else:
            setattr(*_home_of(self.__name__, name), value)

    def __dir__(self) -> list[str]:
        names = {name for home in MODULES[self.__name__] for name in dir(import_module(home))}
        return sorted(names | {old for old, new in NAMES.items() if new in names})


def _home_of(module: str, name: str) -> tuple[ModuleType, str]:
    now = NAMES.get(name, name)
    for home in () if name.startswith("__") else MODULES[module]:
        if now in vars(import_module(home)):
            return import_module(home), now
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def former_names_of(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that still exists, and has lost some names."""
    return lambda name: getattr(*_home_of(module, name))


class _Finder(MetaPathFinder, Loader):
    """It comes last, so it is asked only for modules that have no file."""

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if fullname not in MODULES:
            return None
        return ModuleSpec(fullname, self, is_package=not MODULES[fullname])

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Former(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run."""


sys.meta_path.append(_Finder())
