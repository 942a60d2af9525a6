"""Writes models.md from the models themselves. Run: python docs/models.py"""

from pathlib import Path

from cases import MODELS, load_model
from cases.materials import NAMED
from stressproof.inputs.fields import fields
from stressproof.inputs.sources import load_cases

HEAD = """# Models and parameters

`python docs/models.py` writes this page. `stressproof new MODEL` prints a case file for any model.

Lengths are from 0.001 to 100,000 mm, forces up to 10¹⁰ N and torques up to 10⁹ N·m. Each model also
refuses geometry that cannot exist, and a load whose patch is too large for small strains. The message
names the limit. A default marked * is worked out from the other parameters.
"""


def page() -> str:
    """The whole reference."""
    lines = [HEAD, "| Material | E, MPa | ν |", "|---|---|---|"]
    lines += [
        f"| `{name}` | {material.youngs_modulus:g} | {material.poisson_ratio} |"
        for name, material in NAMED.items()
    ]
    for name in MODELS:
        model = load_model(name)
        (case,) = load_cases([name])
        lines += [
            "",
            f"## {name}",
            "",
            f"{model.summary}.",
            "",
            *(f"- {assumption}" for assumption in model.assumptions),
            "",
        ]
        lines += ["| Parameter | Unit | Default | Meaning |", "|---|---|---|---|"]
        for key, info in model.parameters.model_fields.items():
            default = (
                "required"
                if info.is_required()
                else "*"
                if info.default_factory or info.default is None
                else info.default
            )
            lines.append(
                f"| `{key}` | {fields(model.parameters)[key].unit} | {default} | {info.description} |"
            )
        lines += ["", "| Quantity | Unit | Meaning |", "|---|---|---|"]
        lines += [
            f"| `{key}` | {about.unit} | {about.label}{' (from equilibrium)' * about.from_equilibrium} |"
            for key, about in model.quantities.items()
        ]
        lines += [
            "",
            "Materials: "
            + ", ".join(f"`{body}` ({default})" for body, default in model.materials.items())
            + ".",
        ]
        lines += [
            "Checks of the example: "
            + ", ".join(f"`{formula.id}`" for formula in case.calculation.formulas)
            + ". The first is the main check."
        ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page(), encoding="utf-8")
