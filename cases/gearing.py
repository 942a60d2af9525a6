"""What the gear models share on the formula side: the rack's parameters, and teeth built from them."""

from __future__ import annotations

import math
from dataclasses import replace

from analytic import gears
from analytic import transformed_pitch as paper
from cases.model import Value
from cases.parameters import Angle, Gap, Length, Parameters, parameter
from geometry.errors import Impossible
from geometry.gear import Gear, Rack, require_whole_teeth

PAPER = "Kostohryz et al."
ISO_ROOT = r"\sigma_{F0} = \frac{F_t}{b\,m}\,Y_F Y_S Y_\beta"


class Cutting(Parameters):
    """How the teeth are cut."""

    module: Length = parameter("m, the normal module", example=8, ge=0.05, le=200)
    face_width: Length = parameter("b", example=80)
    pitch_factor: float = parameter(
        "k: the pitch is k·π·m, and the gear has z/k teeth", 1.0, ge=1, le=3
    )
    pressure_angle: Angle = parameter("α, of the rack", 20.0, ge=10, le=35)
    addendum: float = parameter("of the rack, in modules", 1.0, ge=0.3, le=2)
    dedendum: float = parameter("of the rack, in modules", 1.25, ge=0.5, le=2.5)
    rack_tip_radius: float = parameter("the cutter's rounding, in modules", 0.38, ge=0.05, le=1.5)
    backlash: Gap = parameter(
        "normal, on the reference circle; each gear is thinned by half of it", 0.0
    )
    wear: Gap = parameter("the depth worn off each flank", 0.0)

    def rack(self, teeth: tuple[int, ...], helix_angle: float = 0.0) -> Rack:
        """The cutter of gears with these `teeth`."""
        k = require_whole_teeth(teeth, self.pitch_factor)
        if self.backlash > self.module:
            raise Impossible("backlash", f"is {self.backlash:g} mm: keep it under one module")
        return Rack(
            self.module,
            k,
            math.radians(self.pressure_angle),
            self.dedendum,
            self.rack_tip_radius,
            math.radians(helix_angle),
        )

    def gear(
        self,
        rack: Rack,
        teeth: int,
        shift: float,
        tip: float | None,
        bore: float | None,
        rim: float | None,
        name: str = "gear",
    ) -> Gear:
        """A gear that can exist. By default its bore is half its root diameter."""
        if bore and rim:
            raise Impossible("rim_thickness", "says the same as bore_diameter: give one of them")
        gear = Gear(rack, teeth, shift, 0.0, 0.0, self.backlash / 2, (self.wear,))
        gear = replace(
            gear,
            tip_radius=tip / 2 if tip else gear.radius + (self.addendum + shift) * self.module,
            bore_radius=bore / 2
            if bore
            else gear.root_radius - rim
            if rim
            else gear.root_radius / 2,
        )
        try:
            gear.require_possible(name)
        except Impossible as error:
            if rim and error.key == "bore_diameter":
                raise Impossible("rim_thickness", f"gives a bore that {error}") from None
            raise
        return gear


def iso_tooth(gear: Gear) -> gears.Tooth:
    """The tooth as the standard sees it: unworn, and the virtual spur tooth if it is helical."""
    rack = gear.rack
    tooth = gears.Tooth(
        gear.teeth,
        2 * gear.tip_radius / rack.module,
        gear.shift,
        rack.pitch_factor,
        rack.pressure_angle,
        rack.dedendum,
        rack.tip_radius,
        gear.thinning / rack.module,
    )
    return tooth.virtual(rack.helix_angle)


def root_values(root: gears.Root, module: float, owner: str = "") -> dict[str, Value]:
    """Method B's intermediate values."""
    key, of = (f"{owner}_", f" of the {owner}") if owner else ("", "")
    return {
        f"{key}s_fn": Value(f"Root thickness s_Fn{of}", root.thickness * module, "mm"),
        f"{key}rho_f": Value(f"Fillet radius ρ_F{of}", root.fillet_radius * module, "mm"),
        f"{key}h_fe": Value(f"Bending arm h_Fe{of}", root.arm * module, "mm"),
        f"{key}y_f": Value(f"Form factor Y_F{of}", root.form_factor),
        f"{key}y_s": Value(f"Stress correction factor Y_S{of}", root.stress_factor),
    }


def pitch_values(gear: Gear) -> dict[str, Value]:
    """The paper's pitches and milling angles."""
    module, k = gear.rack.module, gear.rack.pitch_factor
    pitch, count = paper.transformed_pitch(module, k), paper.transformed_teeth(gear.teeth, k)
    return {
        "standard_pitch": Value("Standard pitch p, eq. (2)", paper.standard_pitch(module), "mm"),
        "transformed_pitch": Value("Transformed pitch p*, eq. (1)", pitch, "mm"),
        "k": Value("k = p*/p, eq. (3)", paper.pitch_factor(pitch, module)),
        "transformed_teeth": Value("Teeth z*, eq. (4)", count),
        "indexing_angle": Value("Indexing angle φ, eq. (13)", paper.indexing_angle(count), "deg"),
        "second_cut_angle": Value(
            "Second cut Δφ, eq. (14) corrected", paper.second_cut_angle(k, count), "deg"
        ),
    }


def root_warnings(gear: Gear, root: gears.Root) -> list[str]:
    """Where method B is used outside its range."""
    height = gear.tip_radius - gear.root_radius
    faults = {
        f"The notch parameter q_s = {root.notch:.2f} is outside 1 to 8, the range of the fit for Y_S.": not 1
        <= root.notch
        < 8,
        "ISO 6336 is extended here to a transformed pitch, for which its Y_S was not fitted.": gear.rack.pitch_factor
        > 1,
        "The formulas are for the unworn tooth.": any(gear.wear),
        "The rim is under 1.2 tooth heights. FE holds all of the bore, and ISO's rim factor is left out.": gear.root_radius
        - gear.bore_radius
        < 1.2 * height,
    }
    return [warning for warning, applies in faults.items() if applies]
