"""Running CalculiX on a deck, and reading from its results what stressproof reports."""

import os
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fe.elements.faces import unit
from fe.solution import Solution
from stressproof.exports.deck import starting_travel


@dataclass(frozen=True)
class Run:
    """Stress tensors by node, counted from 0 through all bodies, and each motion's further travel."""

    seconds: float
    gigabytes: float
    log: str
    stress: dict[int, np.ndarray]
    travel: list[float]


def peak_memory(pid: int) -> float:
    """A live process's peak in GB (Linux). The kernel's total at exit would count its parent's too."""
    with suppress(OSError), open(f"/proc/{pid}/status") as status:
        return sum(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e6
    return 0.0


def run_ccx(deck: str, folder: Path, threads: int = 2, time_limit: float = 3600) -> Run | None:
    """The run, or None if CalculiX failed or was stopped at the time limit."""
    (folder / "job.inp").write_text(deck)
    start = time.perf_counter()
    with (folder / "job.log").open("w") as log:
        process = subprocess.Popen(
            ["ccx", "job"],
            cwd=folder,
            stdout=log,
            stderr=log,
            env={**os.environ, "OMP_NUM_THREADS": str(threads)},
        )
        gigabytes = 0.0
        while process.poll() is None:
            gigabytes = max(gigabytes, peak_memory(process.pid))
            if time.perf_counter() - start > time_limit:
                process.kill()
            time.sleep(0.005)
    seconds, text = time.perf_counter() - start, (folder / "job.log").read_text()
    if process.returncode or "*ERROR" in text:
        return None
    printed = (folder / "job.dat").read_text()
    block = (folder / "job.frd").read_text().rpartition(" -4  STRESS")[2].partition("\n -3")[0]
    rows = {
        int(row[3:13]) - 1: [float(row[k : k + 12]) for k in range(13, 85, 12)]
        for row in block.split("\n")
        if row.startswith(" -1")
    }
    return Run(
        seconds,
        gigabytes,
        text,
        {node: np.array(row)[[[0, 3, 5], [3, 1, 4], [5, 4, 2]]] for node, row in rows.items()},
        [float(row[1]) for row in map(str.split, printed.splitlines()) if len(row) == 4],
    )


def peak_pressure(run: Run, solution: Solution) -> float:
    """The normal stress on the slave's surface, at the node where stressproof has its peak.

    CalculiX's own nodal pressure ripples from node to node on meshes that do not match.
    """
    patch = solution.patches[0]
    top = int(patch.pressure.argmax())
    normal = unit(
        patch.coupling.slave[[top]].toarray().reshape(patch.contact.slave.points.shape).sum(axis=0)
    )
    bodies = [state.body for state in solution.bodies.values()]
    node = patch.nodes[top] + sum(
        len(body.points) for body in bodies[: bodies.index(patch.contact.slave)]
    )
    return float(-normal @ run.stress[node][: len(normal), : len(normal)] @ normal)


def travel(run: Run, solution: Solution) -> dict[str, float]:
    """Each motion's whole travel at the end."""
    start = starting_travel(solution)
    return {
        name: start[name] + rest
        for name, rest in zip(start, run.travel[-len(start) :], strict=True)
    }


def root_stress(run: Run, solution: Solution) -> float:
    """The largest principal stress on the loaded fillet of a single gear."""
    nodes = np.unique(solution.bodies["gear"].body.solid.mesh.regions["fillet0"])
    return float(max(np.linalg.eigvalsh(run.stress[node])[-1] for node in nodes))


def pair_values(run: Run, solution: Solution, base_radius: float) -> tuple[float, float, float]:
    """The root stresses of a pinion and its wheel, and the pinion's lag on the line of action."""
    stresses, first = [], 0
    for state in solution.bodies.values():
        mesh = state.body.solid.mesh
        nodes = np.unique(np.vstack([f for name, f in mesh.regions.items() if "fillet" in name]))
        stresses.append(max(np.linalg.eigvalsh(run.stress[first + n])[-1] for n in nodes))
        first += len(mesh.points)
    return stresses[0], stresses[1], (solution.travel["turn"] + run.travel[0]) * base_radius
