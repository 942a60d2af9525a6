"""`stressproof export`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from stressproof.case import check_case
from stressproof.execution.pool import TIME_LIMIT, cores
from stressproof.execution.task import task_for
from stressproof.execution.worker import Worker
from stressproof.files import output_folder, slug
from stressproof.inputs.sources import Source, adjusted, one_file


def export(
    case: Source,
    *,
    out: str | os.PathLike[str] = "results",
    quality: str = "standard",
    overrides: Mapping[str, Any] | None = None,
) -> list[Path]:
    """Write a case's finest mesh (.msh, .vtu), its geometry (.step; .dxf if plane) and a deck (.inp)."""
    checked = check_case(adjusted(one_file(case), overrides, None))
    task = task_for(checked, quality)
    arguments = task, checked.title, output_folder(out), slug(checked.name)
    with closing(Worker()) as worker:
        return list(
            worker.call(
                "stressproof.exports.writing:write_all",
                *arguments,
                time_limit=TIME_LIMIT,
                threads=cores(),
            )
        )
