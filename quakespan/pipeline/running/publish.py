"""Results reach their folder all together or not at all, from one writer at a time.

A writer works inside the results folder, under `.working`:

    lock                held by the one writer
    new/                the files being written
    previous/           the earlier files, while they are being replaced
    swap.json           the journal: the names of the new files, present only while they are being moved in
    unfinished.duckdb   the store of a run that did not end, whose finished steps the next run reuses

Windows cannot delete a file that another program holds. If one is left in `new` or `previous`, the next writer works
beside it, in `new-2`, `previous-2` and `swap-2.json`.
"""

import errno
import itertools
import json
import logging
import re
import shutil
import stat
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
import filelock

from quakespan.pipeline.database import FILE_NAME
from quakespan.schemas.errors import InputError

logger = logging.getLogger(__name__)

WORKING = ".working"
UNFINISHED = "unfinished.duckdb"
_LOCK = "lock"
_NAME_IN_A_SWAP = re.compile(r"(?:new|previous|swap)(-\d+)?(?:\.json|\.part)?")

# A virus scanner or the service may hold a file for a moment, so what is refused is tried again.
_RETRIES = 4
_RETRY_WAIT = 0.2  # s


@dataclass(frozen=True)
class _Swap:
    """The folders and the journal of one replacement of the files in `out`."""

    out: Path
    suffix: str  # of their names

    @property
    def new(self) -> Path:
        return self.out / WORKING / f"new{self.suffix}"

    @property
    def previous(self) -> Path:
        return self.out / WORKING / f"previous{self.suffix}"

    @property
    def journal(self) -> Path:
        return self.out / WORKING / f"swap{self.suffix}.json"

    @property
    def partial_journal(self) -> Path:
        """The journal is written here first, so that a kill cannot leave half of one."""
        return self.journal.with_suffix(".part")


@contextmanager
def staged(out: Path, protected: list[Path], outdated: Sequence[str] = ()) -> Iterator[Path]:
    """Give a scratch folder, whose files replace those in `out` if the block succeeds.

    The `protected` files are never replaced. The files named in `outdated` are an earlier run's, and are removed even
    if no new file replaces them.
    """
    is_new_folder = not out.exists()
    lock = _acquire_lock(out)
    try:
        _clean_up(out)
        swap = _unused_swap(out)
        swap.new.mkdir()
        yield swap.new
        holds_a_run = (swap.new / FILE_NAME).exists()
        _move_in(swap, protected, outdated)
        if holds_a_run:
            for leftover in (out / WORKING).glob(f"{UNFINISHED}*"):
                _discard(leftover)
    except _write_errors() as error:
        raise InputError(
            f"{out}: the results could not be written ({str(error).splitlines()[0]}). {_advice(error)}, "
            "and run again. Any earlier results are unchanged."
        ) from error
    except InputError:
        # Bad input leaves no empty folder behind.
        if is_new_folder and not any(out.glob("[!.]*")):
            lock.release()
            shutil.rmtree(out, ignore_errors=True)
        raise
    finally:
        with suppress(OSError):  # The next writer tries again.
            _clean_up(out)
        lock.release()


def restore(out: Path) -> None:
    """Before reading a folder, undo a swap that was cut short, unless its writer is still at work."""
    if any((out / WORKING).glob("swap*.json")):
        with suppress(filelock.Timeout, OSError), _lock_of(out):
            _clean_up(out)


def _write_errors() -> tuple[type[Exception], ...]:
    """What each library raises when it cannot write. They are slow to import, so that waits for a failure."""
    from pyogrio.errors import DataLayerError, DataSourceError

    of_duckdb = (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException)
    return (OSError, *of_duckdb, DataLayerError, DataSourceError)


def _advice(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
        return "Close any program that has that file open, check that you may write there"
    return "Check that the disk has room"


def _lock_of(out: Path) -> filelock.BaseFileLock:
    for path in (out / WORKING, out / WORKING / _LOCK):
        _make_writable(path)
    return filelock.FileLock(out / WORKING / _LOCK, blocking=False)


def _acquire_lock(out: Path) -> filelock.BaseFileLock:
    lock = _lock_of(out)
    try:
        (out / WORKING).mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"{out}: another quakespan is writing here. Wait for it, or choose another --out.") from None
    except OSError as error:
        raise InputError(f"{out}: results cannot be written here ({error.strerror}). Choose another --out.") from None
    return lock


def _swaps_in(out: Path) -> list[_Swap]:
    """Those of which anything is left."""
    matches = (_NAME_IN_A_SWAP.fullmatch(path.name) for path in (out / WORKING).iterdir())
    return [_Swap(out, suffix) for suffix in sorted({match[1] or "" for match in matches if match})]


def _unused_swap(out: Path) -> _Swap:
    in_use = _swaps_in(out)
    candidates = (_Swap(out, f"-{number}" if number > 1 else "") for number in itertools.count(1))
    return next(swap for swap in candidates if swap not in in_use)


def _move_in(swap: _Swap, protected: list[Path], outdated: Sequence[str]) -> None:
    """Move the old files aside, and then the new ones in.

    Windows refuses to move an open file, and in this order that is found before any new file is in place. Until the
    journal is removed, `_undo_swap` can take every move back.
    """
    out = swap.out
    new_names = sorted(file.name for file in swap.new.iterdir())
    old_files = _files_to_remove(out, new_names, protected, outdated)
    swap.previous.mkdir()
    swap.partial_journal.write_text(json.dumps(new_names), "utf-8")
    with_retries(lambda: swap.partial_journal.replace(swap.journal))

    moves_aside = [(file, swap.previous / file.name) for file in old_files]
    moves_in = [(swap.new / name, out / name) for name in new_names]
    for source, target in moves_aside + moves_in:
        try:
            _move(source, target)
        except OSError as error:
            raise InputError(
                f"{out / source.name}: cannot be replaced ({error.strerror}). Close it in Excel or any other program, "
                "and run again. The earlier results are unchanged."
            ) from None
    with_retries(swap.journal.unlink)


def _files_to_remove(out: Path, new_names: list[str], protected: list[Path], outdated: Sequence[str]) -> list[Path]:
    """The files in `out` that a new one replaces, and the outdated ones."""

    def is_protected(file: Path) -> bool:
        return any(file.samefile(path) for path in protected)

    replaced = [out / name for name in new_names if (out / name).exists()]
    for file in replaced:
        if file.is_dir() or is_protected(file):
            raise InputError(f"{file}: this is an input or a folder, and would be replaced. Choose another --out.")
    stale = [out / name for name in outdated if name not in new_names and (out / name).is_file()]
    return replaced + [file for file in stale if not is_protected(file)]


def _clean_up(out: Path) -> None:
    """Leave the folder as it was before any write that did not finish, but keep that write's store.

    Only a failure to put the earlier results back is an error. What cannot be deleted is left for a later writer.
    """
    for path in (out / WORKING).iterdir():
        _make_writable(path)
    for swap in _swaps_in(out):
        if swap.journal.exists():
            _undo_swap(swap)
        if (swap.new / FILE_NAME).exists():
            with suppress(OSError):  # Its steps are then done again.
                _keep_unfinished_store(swap)
        for path in (swap.new, swap.previous, swap.partial_journal):
            _discard(path)


def _undo_swap(swap: _Swap) -> None:
    out = swap.out
    new_names = json.loads(swap.journal.read_text("utf-8"))
    if new_names:
        logger.warning("%s: putting back the earlier results, whose replacement did not finish", out)
        for name in new_names:
            was_moved_in = not (swap.new / name).exists()
            if was_moved_in:
                _move(out / name, swap.new / name)
        # If this is itself cut short from here on, the next attempt must not take the old files for new ones.
        swap.journal.write_text("[]", "utf-8")
    for file in list(swap.previous.glob("*")):
        _move(file, out / file.name)
    _discard(swap.journal)


def _keep_unfinished_store(swap: _Swap) -> None:
    """Move the store out of the scratch folder, together with DuckDB's write-ahead log."""
    working = swap.out / WORKING
    (working / f"{UNFINISHED}.wal").unlink(missing_ok=True)
    for file in sorted(swap.new.glob(f"{FILE_NAME}*")):
        if file.is_file():
            file.replace(working / file.name.replace(FILE_NAME, UNFINISHED))


def _make_writable(path: Path) -> None:
    """Windows refuses to delete or replace a read-only file. A link is left alone, since its target is not ours."""
    with suppress(OSError):
        mode = path.lstat().st_mode
        if not stat.S_ISLNK(mode) and not mode & stat.S_IWUSR:
            path.chmod(mode | stat.S_IWUSR)


def _discard(path: Path) -> None:
    """Delete a file or a folder, as far as that can be done."""
    with suppress(OSError):
        _make_writable(path)
        is_link = path.resolve() != path.parent.resolve() / path.name  # a junction too
        if path.is_dir() and not is_link:
            for inner in list(path.iterdir()):
                _discard(inner)
            path.rmdir()
        else:
            path.unlink()


def _move(source: Path, target: Path) -> None:
    with_retries(lambda: source.replace(target))


def with_retries(action: Callable[[], object]) -> None:
    """Do something to a file that another program may hold for a moment."""
    for _ in range(_RETRIES):
        try:
            action()
        except PermissionError:
            time.sleep(_RETRY_WAIT)
        else:
            return
    action()
