"""The stress concentration of seven notches."""
