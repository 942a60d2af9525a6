"""The limits that a Linux container sets on memory and processors.

No maintained library reads both versions of cgroups, their nesting, and the memory that is in use.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

ROOT = Path("/")


def free_memory(root: Path = ROOT) -> float:
    """Bytes left under the tightest limit, or inf. Cached files that are not in use count as free."""
    free = [math.inf]
    for folder in _groups(root, "memory"):
        for limit, used, cached in (
            ("memory.max", "memory.current", "inactive_file"),
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ):
            if most := _numbers(folder / limit):
                words = _words(folder / "memory.stat")
                idle = dict(zip(words[::2], words[1::2], strict=False)).get(cached, 0)
                free.append(max(most[0] - sum(_numbers(folder / used)) + float(idle), 0.0))
    return min(free)


def processors(root: Path = ROOT) -> float:
    """The processors' worth of time under the tightest quota, or inf."""
    shares = [math.inf]
    for folder in _groups(root, "cpu"):
        first = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        for found in (_numbers(folder / "cpu.max"), first):
            if len(found) == 2:
                shares.append(found[0] / found[1])
    return min(shares)


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's group and of all above it, in either version's layout."""
    top = root / "sys/fs/cgroup"
    yield from (top, top / controller)
    for line in _words(root / "proc/self/cgroup"):
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            group = PurePosixPath(path.lstrip("/"))
            yield from (top / controllers / above for above in (group, *group.parents))


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []


def _numbers(path: Path) -> list[float]:
    """No limit is written as "max" or −1, which are left out."""
    return [float(word) for word in _words(path) if word.isdecimal()]
