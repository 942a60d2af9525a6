"""Seeded parts with finite sliding at draft: how many give values, and how often their error bars hold.

python benchmarks/sliding_bars.py FIRST LAST [STRIDE]

Each is solved once more on a much finer mesh, and in twice the increments if its path has a history.
"""

import sys
import time

import numpy as np
from sliding_parts import KINDS, sliding_part

from cases.part.adapt import contact_path, sizes
from cases.part.adapt.load_cases import solve_cases
from cases.part.adapt.meshes import Mesher
from cases.part.adapt.quality import QUALITIES
from cases.part.meshed_part import MeshedPart
from cases.part.outputs.table import measure
from cases.part.solver import _checked
from cases.part.theory.choice import Theory
from fe.resources import clock
from fe.types import SolveError
from stressproof.inputs.sources import load_cases

TIME_LIMIT = 300
SMALLEST = 0.012  # In mm. A sharp edge would crush a smaller cell.
TARGET = 0.002  # Of the finer solve. It seeks an extreme to a quarter of that.
EVERYWHERE, ALONG_THE_PATH = (
    1.3,
    1.4,
)  # Times finer: than the last mesh, and than the next would be.


def much_finer(part, finest, extremes):
    """Each quantity on a finer mesh. It is three times as fine as the last where an extreme was found."""
    mesh = next(iter(finest.values())).mesh
    present = sizes.present(mesh)
    wanted = np.min([contact_path.along_the_path(one, present) for one in finest.values()], axis=0)
    wanted = np.minimum(
        np.where(wanted < present, wanted / ALONG_THE_PATH, present), present / EVERYWHERE
    )
    wanted[extremes] = np.minimum(wanted[extremes], present[extremes] / 3)
    wanted = np.maximum(wanted, np.minimum(present, SMALLEST))
    finer = Mesher(part).finer(mesh, sizes.graded(mesh, wanted, is_steep=True))
    twice = any(one.solved.path.has_a_history for one in finest.values())
    theories = {case: Theory(TARGET, True, needs_twice_the_increments=twice) for case in part.cases}
    solved = solve_cases(MeshedPart(part, finer), theories, 0)
    values = {
        name: measure(solved[one.case,], name, one).value for name, one in part.readings.items()
    }
    return values, finer.points.size / mesh.points.size


def one_seed(seed):
    """Its line of the table, whether all its values are given, and the distance of each from the finer answer, in bars."""
    part, start = load_cases([sliding_part(seed)])[0].description, time.process_time()
    try:
        with clock.running(TIME_LIMIT):
            found, finest = _checked(part, QUALITIES["draft"], lambda _: None)
    except SolveError as error:
        return f"FAILS {error}", False, []
    words, right, distances = [f"{time.process_time() - start:.0f} s"], {}, []
    steep = [one.steep for fields in finest.values() for one in fields.during.values()]
    try:
        if len(finest) == len(part.cases):
            with clock.running(TIME_LIMIT):
                right, growth = much_finer(part, finest, np.concatenate([np.zeros(0, int), *steep]))
            words.append(f"{growth:.1f} times the unknowns")
    except SolveError as error:
        words.append(f"NO FINER ANSWER {error}")
    for name, one in found.estimates.items():
        if one.value is None:
            words.append(f"{name} WITHHELD {one.reason}")
            continue
        words.append(f"{name} {one.value:.5g} ± {100 * one.error_bar / abs(one.value):.2g} %")
        if name in right:
            distances.append(abs(one.value - right[name]) / one.error_bar)
            words[-1] += f", off by {distances[-1]:.2f} bars"
    is_whole = all(one.value is not None for one in found.estimates.values())
    return "; ".join(words), is_whole, distances


if __name__ == "__main__":
    first, last, stride = [*map(int, sys.argv[1:]), 1][:3]
    whole, every = [], []
    for seed in range(first, last + 1, stride):
        line, is_whole, distances = one_seed(seed)
        whole.append(is_whole)
        every += distances
        print(seed, KINDS[seed % len(KINDS)].__name__, line, flush=True)
    held = sum(one <= 1 for one in every)
    print(f"{sum(whole)} of {len(whole)} give all values. {held} of {len(every)} bars hold.")
