"""The one seam through which many independent jobs run: local cores, or a Dask cluster.

Every job carries its own seed, so the results are the same wherever and in whatever order the
jobs run, and a finished job can be saved and reused.
"""

import hashlib
import os
import pickle
import zipfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from sourcesink import progress
from sourcesink._version import __version__
from sourcesink.errors import InputError

T = TypeVar("T")
Arrays = dict[str, Any]
"""What a job returns: named arrays of numbers, which save and load without pickling."""


@dataclass(frozen=True)
class _Settings:
    workers: int | None = None
    client: Any = None
    checkpoint: Path | None = None


_settings: ContextVar[_Settings | None] = ContextVar("settings", default=None)


@contextmanager
def compute(
    *,
    workers: int | None = None,
    scheduler: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Iterator[None]:
    """Choose where the work inside a `with` block runs. The results do not depend on it.

    `workers` is the number of local cores, by default all. `scheduler` is the address of a Dask
    scheduler, or a `distributed.Client`. With `checkpoint`, a folder, each finished job is saved
    there, and the same call resumes after an interruption.
    """
    if workers is not None and not 1 <= workers <= 1024:
        raise InputError(f"--workers must be from 1 to 1024, not {workers}.")
    with ExitStack() as stack:
        if isinstance(scheduler, str):
            scheduler = stack.enter_context(_connect(scheduler))
        folder = None if checkpoint is None else Path(checkpoint)
        stack.callback(_settings.reset, _settings.set(_Settings(workers, scheduler, folder)))
        yield


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install sourcesink's 'cluster' extra.") from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None


def run_jobs(
    function: Callable[..., Arrays], jobs: Sequence[tuple[Any, ...]], label: str, *, threads: bool
) -> Iterator[Arrays]:
    """`function(*job)` for each job, in order, with only a few results in memory at a time.

    `threads` suits work that spends its time in NumPy or kernels; other work gets processes.
    """
    settings = _settings.get() or _Settings()
    return progress.track(_results(function, jobs, settings, threads), label, len(jobs))


def _results(
    function: Callable[..., T], jobs: Sequence[tuple[Any, ...]], settings: _Settings, threads: bool
) -> Iterator[T]:
    with _executor(settings, len(jobs), threads) as (submit, ahead):
        waiting: deque[tuple[Any, Path | None]] = deque()
        try:
            for job in jobs:
                file = _checkpoint_file(settings.checkpoint, function, job)
                if file is not None and file.exists():
                    waiting.append((_now(_load, file), None))
                else:
                    waiting.append((submit(_alone, function, job), file))
                if len(waiting) >= ahead:
                    yield _finish(*waiting.popleft())
            while waiting:
                yield _finish(*waiting.popleft())
        finally:
            for future, _ in waiting:
                future.cancel()


@contextmanager
def _executor(
    settings: _Settings, jobs: int, threads: bool
) -> Iterator[tuple[Callable[..., Any], int]]:
    """A function that submits work, and how many jobs to keep under way."""
    if (client := settings.client) is not None:
        ahead = 4 * max(sum(client.nthreads().values()), 8)
        yield (lambda *call: client.submit(*call, pure=False)), ahead
        return
    if jobs == 1 or settings.workers == 1:
        yield _now, 1
        return
    from joblib.externals import loky

    workers = settings.workers or loky.cpu_count()
    if threads or workers == 1:
        with ThreadPoolExecutor(workers) as pool:
            yield pool.submit, 2 * workers
    else:
        one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
        yield loky.get_reusable_executor(workers, env=one_thread).submit, 4 * workers


def _now(function: Callable[..., T], *arguments: Any) -> Future[T]:
    future: Future[T] = Future()
    future.set_result(function(*arguments))
    return future


def _alone(function: Callable[..., T], job: tuple[Any, ...]) -> T:
    """Run one job. Any jobs that it starts in turn run in place, and silently."""
    with compute(workers=1), progress.listening(None):
        return function(*job)


def _checkpoint_file(folder: Path | None, function: Any, job: tuple[Any, ...]) -> Path | None:
    """Named by all that decides the job's result, so a changed input is never resumed."""
    if folder is None:
        return None
    hashed = hashlib.sha256()
    pickler = pickle.Pickler(SimpleNamespace(write=hashed.update), 5)
    pickler.fast = True  # no memo, whose contents depend on which objects happen to be shared
    pickler.dump((__version__, function, job))
    return folder / f"{hashed.hexdigest()[:32]}.npz"


def _finish(future: Any, file: Path | None) -> Any:
    result = future.result()
    if file is not None:
        _save(file, result)
    return result


def _save(file: Path, arrays: Arrays) -> None:
    partial = file.with_suffix(".partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as stream:
            np.savez(stream, **arrays)
        partial.replace(file)
    except OSError as error:
        raise InputError(f"Cannot save a checkpoint in {file.parent} ({error.strerror}).") from None


def _load(file: Path) -> Arrays:
    try:
        with np.load(file, allow_pickle=False) as arrays:
            return dict(arrays)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        raise InputError(f"The checkpoint {file} is damaged. Delete it and run again.") from None
