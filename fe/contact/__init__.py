"""Contact: mortar integrals, the complementarity problem and friction."""

from fe import moved

__getattr__ = moved.former_names_of(__name__)
