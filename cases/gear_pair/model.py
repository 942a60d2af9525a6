"""Two spur or helical gears in mesh: inputs and formulas."""

from __future__ import annotations

import math
from typing import Annotated, Literal

from pydantic import Field

from analytic import gears, hertz
from analytic import transformed_pitch as paper
from cases import gearing, hertzian
from cases.materials import Materials, contact_modulus
from cases.model import Calculation, Formula, Model, Quantity, Value, levels, stress
from cases.parameters import Angle, Length, Torque, parameter
from geometry import gear_pair
from geometry.errors import Impossible

Teeth = Annotated[int, Field(ge=6, le=1000)]
Shift = Annotated[float, Field(ge=-1.5, le=2)]


class GearPair(gearing.Cutting):
    """The parameters of `gear-pair`. Pairs of values are the pinion's and the wheel's."""

    teeth: tuple[Teeth, Teeth] = parameter("z₁ and z₂, before the transformation", example=[18, 18])
    torque: Torque = parameter("on the pinion", example=1440)
    profile_shift: tuple[Shift, Shift] = parameter("x₁ and x₂", (0.0, 0.0))
    tip_diameter: tuple[Length, Length] | None = parameter(
        "d + 2m·(addendum + x) unless given", None
    )
    centre_distance: Length | None = parameter("that of tight mesh unless given", None)
    helix_angle: Angle = parameter("β", 0.0, le=45)
    bore_diameter: tuple[Length, Length] | None = parameter(
        "half the root diameters unless given", None
    )
    rim_thickness: tuple[Length, Length] | None = parameter(
        "under the roots, in place of bore_diameter", None
    )
    layout: Literal["single", "offset_halves"] = parameter(
        '"offset_halves": two spur halves, half a pitch apart', "single"
    )
    dimensions: int = parameter(
        "2 is plane strain; 3 if the teeth are helical",
        lambda p: 3 if p["helix_angle"] else 2,
        ge=2,
        le=3,
    )
    faces: Literal["free", "held"] = parameter(
        '3D: "held" keeps the end faces plane, as in plane strain', "free"
    )

    @property
    def halves(self) -> int:
        """How many gears stand side by side on a shaft."""
        return 2 if self.layout == "offset_halves" else 1

    def cut(self) -> gear_pair.GearPair:
        """The two gears in place."""
        rack = self.rack(self.teeth, self.helix_angle)
        tips, bores, rims = (
            pair or (None, None)
            for pair in (self.tip_diameter, self.bore_diameter, self.rim_thickness)
        )
        pinion, wheel = (
            self.gear(rack, self.teeth[k], self.profile_shift[k], tips[k], bores[k], rims[k], name)
            for k, name in enumerate(("pinion", "wheel"))
        )
        pair = gear_pair.GearPair(
            pinion, wheel, self.centre_distance or gear_pair.tight_distance(pinion, wheel)
        )
        pair.require_possible()
        return pair


def strip(p: GearPair, pair: gear_pair.GearPair, materials: Materials, roll: float) -> hertz.Strip:
    """Hertz's contact at a place on the path, if one spur pair carried all the torque there."""
    load = 1000 * p.torque / (pair.pinion.base_radius * p.face_width)
    return hertz.line_contact(
        load, pair.curvature(roll), contact_modulus(materials["pinion"], materials["wheel"])
    )


def calculate(p: GearPair, materials: Materials) -> Calculation:
    """Hertz and ISO 6336 for the stresses, and the paper for the contact ratio."""
    if p.helix_angle and p.dimensions == 2:
        raise Impossible("dimensions", "is 2, but helical teeth need 3: leave it out")
    if p.halves > 1 and p.dimensions == 3:
        raise Impossible(
            "layout",
            "offset_halves is a plane model of spur gears: leave out helix_angle and dimensions",
        )
    pair = p.cut()
    both, rack = (pair.pinion, pair.wheel), pair.pinion.rack
    start, end = pair.path
    hertzian.require_elastic_patch(
        strip(p, pair, materials, (start + end) / 2).half_width, p.module, "torque", 0.15
    )
    tangents = (
        pair.pinion.tip_roll / pair.pinion.base_radius,
        pair.wheel.tip_roll / pair.wheel.base_radius,
    )
    ratio = paper.transformed_contact_ratio(
        paper.contact_ratio(p.teeth, tangents, pair.working_angle), rack.pitch_factor
    )
    overlap = paper.overlap_ratio(p.face_width, rack.helix_angle, p.module, rack.pitch_factor)
    if p.dimensions == 3 and ratio + overlap > 5:
        raise Impossible(
            "face_width",
            f"gives a total contact ratio of {ratio + overlap:.2f}, over the model's limit of 5: lower it or helix_angle",
        )
    force = 1000 * p.torque / pair.pinion.radius
    formulas = _pressure_formulas(p, pair, materials, (ratio, overlap))
    values = {
        "tangential_force": Value("Tangential force F_t", force, "N"),
        "working_distance": Value("Centre distance", pair.distance, "mm"),
    }
    warnings = []
    for name, gear in zip(("pinion", "wheel"), both, strict=True):
        tooth = gearing.iso_tooth(gear)
        root = gears.root_section(
            tooth, gears.single_contact_diameter(tooth, min(ratio * (1 + pair.slope**2), 2))
        )
        if root.arm > 0:
            value = gears.nominal_root_stress(
                force, p.face_width, p.module, root, gears.helix_factor(overlap, rack.helix_angle)
            )
            formulas.append(
                Formula(
                    f"iso-6336-3-{name}",
                    f"{name}_root_stress",
                    value,
                    "ISO 6336-3, method B",
                    gearing.ISO_ROOT,
                )
            )
            values |= gearing.root_values(root, p.module, name)
            warnings += gearing.root_warnings(gear, root)
    ratios, more = _ratio_formulas(p, pair, ratio, overlap)
    total = (end - start + p.face_width * pair.slope) / pair.base_pitch * p.halves
    if total < 1:
        warnings.append(
            f"The contact ratio is {total:.2f}, under 1: the pair does not run continuously. FE covers the part of the cycle in which the flanks touch."
        )
    if not 1 <= ratio <= 2 or p.halves > 1:
        warnings.append(
            "The ISO formulas are used outside their range: one pair of gears with a transverse contact ratio from 1 to 2."
        )
    return Calculation([*formulas, *ratios], values | more, list(dict.fromkeys(warnings)))


def _pressure_formulas(
    p: GearPair, pair: gear_pair.GearPair, materials: Materials, ratios: tuple[float, float]
) -> list[Formula]:
    (start, end), rack = pair.path, pair.pinion.rack
    load = 1000 * p.torque / (2 * pair.pinion.radius**2 * p.face_width)
    angles = rack.pressure_angle, pair.working_angle, rack.helix_angle
    nominal = gears.nominal_contact_stress(
        load,
        p.teeth[1] / p.teeth[0],
        contact_modulus(materials["pinion"], materials["wheel"]),
        angles,
        (min(ratios[0], 3), ratios[1]),
    )
    on_path = start < pair.pitch_roll < end
    latex = r"\sigma_{H0} = Z_H Z_E Z_\varepsilon Z_\beta \sqrt{\frac{F_t}{d_1 b}\frac{u+1}{u}}"
    iso = Formula(
        "iso-6336-2",
        "pitch_pressure" if on_path else "peak_pressure",
        nominal,
        "ISO 6336-2, nominal contact stress",
        latex,
    )
    if p.helix_angle:
        return [iso]
    single = max(start, end - pair.base_pitch), min(end, start + pair.base_pitch)
    highest = max(
        strip(p, pair, materials, max(roll, 1e-3 * p.module)).peak_pressure for roll in single
    )
    pitch = Formula(
        "hertz-pitch",
        "pitch_pressure",
        strip(p, pair, materials, pair.pitch_roll).peak_pressure,
        "Hertz, one pair at the pitch point",
        hertzian.LINE_PRESSURE,
    )
    peak = Formula(
        "hertz-peak",
        "peak_pressure",
        highest,
        "Hertz, one pair at the worse end of single contact",
        hertzian.LINE_PRESSURE,
    )
    return [pitch, peak, iso] if on_path else [peak, iso]


def _ratio_formulas(
    p: GearPair, pair: gear_pair.GearPair, ratio: float, overlap: float
) -> tuple[list[Formula], dict[str, Value]]:
    """Eq. (6) with the real tips and working angle; the rest as the paper has them, for unshifted spur gears."""
    alpha, k, (z1, z2) = pair.pinion.rack.pressure_angle, pair.pinion.rack.pitch_factor, p.teeth
    latex = r"\varepsilon_\alpha = \frac{z_1(\tan\alpha_{a1} - \tan\alpha) + z_2(\tan\alpha_{a2} - \tan\alpha)}{2\pi k}"
    formulas = [Formula("eq-6", "contact_ratio", ratio, f"{gearing.PAPER}, eq. (5) and (6)", latex)]
    values = {"overlap_ratio": Value("Overlap ratio ε_β, eq. (11)", overlap)}
    if any(p.profile_shift) or p.tip_diameter or p.addendum != 1:
        return formulas, values
    standard = paper.contact_ratio(
        p.teeth, (paper.tip_tangent(z1, alpha), paper.tip_tangent(z2, alpha)), alpha
    )
    if p.helix_angle:
        total = paper.total_contact_ratio(standard / k, overlap)
        formulas.append(
            Formula(
                "eq-10",
                "total_contact_ratio",
                total,
                f"{gearing.PAPER}, eq. (10), with ε_α of the spur pair as in eq. (12)",
                r"\varepsilon = \varepsilon_\alpha + \frac{b\sin\beta}{\pi m k}",
            )
        )
    else:
        for name, limit, words in (
            ("eq-9", paper.limit_from_ratio, "corrected"),
            ("eq-9-printed", paper.limit_from_ratio_printed, "as printed"),
        ):
            formulas.append(
                Formula(
                    name,
                    "contact_ratio",
                    limit(z1, z2 / z1, alpha, k),
                    f"{gearing.PAPER}, eq. (9) {words}, solved for ε_α",
                )
            )
    values["tip_tangent"] = Value(
        "tan α_a of the pinion, eq. (8) corrected", paper.tip_tangent(z1, alpha)
    )
    values["tip_tangent_printed"] = Value(
        "tan α_a of the pinion, eq. (8) as printed", paper.tip_tangent_printed(z1, alpha)
    )
    values["pitch_factor_limit"] = Value(
        "[k] for [ε_α] = 1, eq. (7)", paper.pitch_factor_limit(standard, 1.0)
    )
    if not math.isnan(
        needed := paper.helix_angle_needed(p.face_width / p.module, k, 1.5, standard)
    ):
        values["helix_angle_needed"] = Value(
            "β for [ε] = 1.5, eq. (12)", math.degrees(needed), "deg"
        )
    return formulas, values


MODEL = Model(
    name="gear-pair",
    summary="Two gears in contact through a mesh cycle: spur (plane strain) or helical (3D)",
    parameters=GearPair,
    materials={"pinion": "steel", "wheel": "steel"},
    quantities={
        "pitch_pressure": stress("Pressure at the pitch point"),
        "peak_pressure": stress("Peak pressure, clear of the edges"),
        "edge_pressure": hertzian.EDGE_PRESSURE,
        "pinion_root_stress": stress("Peak root stress of the pinion"),
        "wheel_root_stress": stress("Peak root stress of the wheel"),
        "contact_ratio": Quantity("Transverse contact ratio", unsafe="high"),
        "total_contact_ratio": Quantity("Total contact ratio", unsafe="high"),
        "transmission_error": Quantity(
            "Transmission error on the line of action, peak to peak", "mm"
        ),
    },
    calculate=calculate,
    levels=lambda p: (
        levels((3, 4, 5), (4, 6, 9), (6, 10, 16))
        if p.dimensions == 2
        else levels((1, 2, 3), (3, 4, 5), (4, 5, 7))
    ),
    assumptions=(
        "Each gear is its loaded teeth and their neighbours on the whole body. The wheel's bore is fixed; the pinion's turns under the torque.",
        "A pair of teeth carries load only on the path of contact, as if a short tip relief kept the sharp tips from touching early.",
        "Plane positions stay 1.5 half-widths clear of a tip. In 3D, pressure is read in the inner 80 % of the path and of the face.",
        "The whole cycle is solved on the coarsest mesh, and the positions that decide a value on the finer ones.",
        "Offset halves are two plane gears of half the width, which share only their rotation.",
    ),
    effort=30,
)
