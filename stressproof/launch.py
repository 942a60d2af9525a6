"""The start of the `stressproof` command."""

from __future__ import annotations

import sys

from stressproof.execution.pool import warm_up

_SOLVES_NOTHING_HERE = "--scheduler", "--help", "-h"


def main() -> None:
    """Run the command. The worker of a run has the most to import, so it starts before all else."""
    command, *arguments = sys.argv[1:] or [""]
    if command == "run" and not any(word.startswith(_SOLVES_NOTHING_HERE) for word in arguments):
        warm_up()
    from stressproof import cli

    cli.main()
