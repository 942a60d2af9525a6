"""The names that `geometry` had at commit 90c48c9, which still import.

The code under the table is that of `fe.moved`, since neither package may import the other.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MODULES: dict[str, tuple[str, ...]] = {
    "geometry.ball_groove": ("geometry.rollers.ball_groove",),
    "geometry.blocks": ("geometry.meshing.blocks",),
    "geometry.cad": ("geometry.cad_shapes.step",),
    "geometry.chain": ("geometry.chains.meshes",),
    "geometry.edges": ("geometry.cad_shapes.edges",),
    "geometry.freeform.abaqus": ("geometry.readers.abaqus",),
    "geometry.freeform.meshed": ("geometry.freeform.part_mesh",),
    "geometry.freeform.meshfiles": ("geometry.readers.mesh_files",),
    "geometry.gear": ("geometry.gears.gear", "geometry.gears.limits"),
    "geometry.gear_pair": ("geometry.gears.pair",),
    "geometry.gear_plane": ("geometry.gears.plane_mesh",),
    "geometry.gear_solid": ("geometry.gears.solid_mesh",),
    "geometry.grading": ("geometry.meshing.grading",),
    "geometry.halfspace": ("geometry.meshing.halfspace",),
    "geometry.lips": ("geometry.rollers.lips",),
    "geometry.outlines": ("geometry.cad_shapes.outlines",),
    "geometry.part": ("geometry.mesh",),
    "geometry.pin_seat": ("geometry.rollers.pin_seat",),
    "geometry.planar": ("geometry.meshing.planar",),
    "geometry.roller": ("geometry.rollers.roller",),
    "geometry.roller_profiles": ("geometry.rollers.profiles",),
    "geometry.skins": ("geometry.cad_shapes.skins",),
    "geometry.sprocket": ("geometry.chains.sprocket",),
    "geometry.srp": ("geometry.spherical_roller.track",),
    "geometry.srp_drive": ("geometry.spherical_roller.drive_mesh",),
    "geometry.srp_roller": ("geometry.spherical_roller.roller_mesh",),
    "geometry.srp_shapes": ("geometry.spherical_roller.cad_shapes",),
    "geometry.teeth": (),
    "geometry.teeth.approach": ("geometry.gears.approach",),
    "geometry.teeth.limits": ("geometry.gears.limits",),
    "geometry.teeth.modification": ("geometry.gears.modification",),
    "geometry.teeth.shaper": ("geometry.gears.shaper",),
    "geometry.two_bodies": ("geometry.rollers.two_bodies",),
    "geometry.worm": ("geometry.worms.axial_section",),
}
"""Each former module, and the modules that hold its names now."""
NAMES = {
    "Meshed": "PartMesh",
    "Part": "BodyMesh",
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
