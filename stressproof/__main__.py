"""`python -m stressproof` is the `stressproof` command."""

from stressproof.cli import main

main()
