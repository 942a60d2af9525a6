"""What five load cases cost beside one, and a pinned solid beside a clamped one.

python benchmarks/supports_speed.py

Each pair is timed as whole runs at `standard` without figures. Their meshes differ, so the unknowns are shown too.
"""

import statistics
import tempfile
import time

import stressproof

TURNS = 3
FORCES = [0, -1500, 0], [1500, 0, 0], [0, 0, 300], [1000, -1000, 0], [0, 1000, 200]
OUTLINE = [[0, 0], [100, 0], [100, 25], [45, 25, 6], [45, 45], [0, 45]]
BRACKET = {
    "model": "part",
    "shape": {"outline": OUTLINE, "holes": [[22, 22, 8]], "thickness": 16},
    "regions": {
        "hole": {"radius": 8},
        "end": {"x": "max"},
        "wall": {"x": 0},
        "fillet": {"radius": 6},
    },
}


def load_cases(forces):
    """The bracket under some forces in turn, with the fillet's peak in each."""
    names = [f"force{k}" for k in range(len(forces))]
    loads = [
        {"on": "end", "force": force, "case": name}
        for name, force in zip(names, forces, strict=True)
    ]
    peaks = {name: {"of": "von_mises", "on": "fillet", "case": name} for name in names}
    supports = [{"on": "wall", "hold": "all"}]
    return BRACKET | {"supports": supports, "loads": loads, "quantities": peaks}


def held(key):
    """The bracket on its hole and its end, with the force on its wall."""
    return BRACKET | {
        "supports": [
            {"on": "hole", key: "xyz"},
            {"on": "end", key: "yz"},
            {"on": "wall", "no_rotation": "x"},
        ],
        "loads": [{"on": "wall", "force": [0, -1500, 0]}],
        "quantities": {"peak": {"of": "von_mises", "on": "fillet"}},
    }


def timed(case):
    """Seconds, and the unknowns of the last mesh."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        (result,) = stressproof.run(case, out=folder, figures=False).cases
        return time.perf_counter() - start, result.meshes[-1].unknowns


def compare(title, *cases):
    """Print the medians of alternating turns."""
    turns = [[timed(case) for case in cases] for _ in range(TURNS)]
    (one, large), (other, small) = (
        map(statistics.median, zip(*own, strict=True)) for own in zip(*turns, strict=True)
    )
    print(
        f"{title}: {one:.1f} s for {large:,} unknowns, {other:.1f} s for {small:,}: {one / other:.2f}",
        flush=True,
    )


if __name__ == "__main__":
    alike = [[100 * k, -1500, 0] for k in range(5)]
    compare("Five load cases with one peak, and one", load_cases(alike), load_cases(alike[:1]))
    compare(
        "Five with peaks apart, and the hardest alone", load_cases(FORCES), load_cases(FORCES[2:3])
    )
    compare("Pinned, and clamped", held("pinned"), held("hold"))
