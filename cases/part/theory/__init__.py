"""The test of linear theory on a solution, and the solve at large deflection where it fails."""
