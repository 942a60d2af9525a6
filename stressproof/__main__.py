"""`python -m stressproof` is the `stressproof` command."""

import sys
from importlib import import_module

from stressproof.shadowing import shadows

if shadows():  # Python puts the working folder first, but the command needs nothing from there.
    sys.path.append(sys.path.pop(0))
import_module("stressproof.launch").main()
