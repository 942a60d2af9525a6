"""Parameters in, a mesh with named regions out."""

from geometry import moved as moved
