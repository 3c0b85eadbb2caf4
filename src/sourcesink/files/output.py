"""Writing: whole or not at all, and never over a file that is not ours."""

import json
import os
import re
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from sourcesink.errors import InputError
from sourcesink.files.text import PathLike, digest

MANIFEST = ".sourcesink.json"
"""Lists the files written into a folder, with their hashes. Only those are ever replaced."""
_COMMAND = "written by"


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV that a spreadsheet opens with its accents whole and without running any cell."""
    safe = table.copy(deep=False)
    for name in table.columns:
        if not pd.api.types.is_numeric_dtype(table[name]):
            risky = {v: _inert(v) for v in table[name].unique() if _inert(v) is not v}
            if risky:
                safe[name] = table[name].astype(object).replace(risky)
    safe.columns = [_inert(name) for name in table.columns]
    text = safe.to_csv(index=False, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _inert(value: object) -> object:
    if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value):
        return value if re.fullmatch(r"[+-]?\d+\.?\d*", value) else "'" + value
    return value


def write_file(path: PathLike, content: bytes) -> Path:
    """Write one new file. An existing file is left alone, and is an error unless the same."""
    target = Path(path)
    if target.exists():
        if target.is_file() and target.read_bytes() == content:
            return target
        raise InputError(f"{target} exists already and was left alone. Choose another name.")
    _commit(target.parent, {target.name: content})
    return target


def check_folder(folder: PathLike, names: list[str], command: str = "") -> dict[str, str]:
    """Refuse unless `names` are free or ours, from the same command.

    Returns our untouched files with their hashes.
    """
    root = Path(folder)
    if root.exists() and not root.is_dir():
        raise InputError(f"{root} is a file, not a folder. Choose another --out.")
    try:
        listed = dict(json.loads((root / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        listed = {}
    ours = {
        name: hashed
        for name, hashed in listed.items()
        if re.fullmatch(r"(figures/)?\w[\w.-]*", name)
        and (root / name).is_file()
        and digest((root / name).read_bytes()) == hashed
    }
    if ours and (earlier := listed.get(_COMMAND, command)) != command:
        raise InputError(
            f"{root} holds the results of {earlier}, which {command} would replace. Choose another "
            "--out, or delete that folder."
        )
    for name in names:
        if os.path.lexists(root / name) and name not in ours:
            why = "was changed after it was written" if name in listed else "is not ours"
            raise InputError(
                f"{root / name} {why}, so nothing was replaced. Move or rename it, or choose "
                "another --out."
            )
    return ours


def write_folder(
    folder: PathLike,
    files: Mapping[str, bytes],
    inputs: Mapping[str, str] | None = None,
    command: str = "",
) -> Path:
    """Replace an earlier set of results with `files`. `inputs` are names with their hashes."""
    root = Path(folder)

    def holds(name: str, hashed: str | None) -> bool:
        return (root / name).is_file() and digest((root / name).read_bytes()) == hashed

    hashes = {name: digest(content) for name, content in files.items()}
    changed = {name: content for name, content in files.items() if not holds(name, hashes[name])}
    ours = check_folder(root, list(changed), command)
    read = {name for name, hashed in (inputs or {}).items() if holds(name, hashed)}
    if clash := read & set(changed):
        raise InputError(f"{root / clash.pop()} is an input of this run. Choose another --out.")
    stale = [name for name in ours if name not in files and name not in read]
    hashes |= {name: ours[name] for name in ours if name in read} | {_COMMAND: command}
    _commit(root, {**changed, MANIFEST: json.dumps(hashes, indent=1).encode()}, stale)
    return root


def _commit(root: Path, files: Mapping[str, bytes], stale: list[str] | None = None) -> None:
    """Write everything aside, then swap it in by renaming; undo the swap if any part fails."""
    try:
        root.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".writing-", dir=root))
        try:
            for number, content in enumerate(files.values()):
                with (stage / f"new{number}").open("wb") as stream:
                    stream.write(content)
                    stream.flush()
                    os.fsync(stream.fileno())
            moves = [
                (root / name, stage / f"old{number}")
                for number, name in enumerate([*files, *(stale or [])])
                if (root / name).exists()
            ]
            moves += [(stage / f"new{number}", root / name) for number, name in enumerate(files)]
            with _uninterrupted():
                _move_all(moves)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"Cannot write in {root} ({error.strerror}). Earlier results are untouched. Free some "
            "space, close any of its files that are open in Excel, or choose another place."
        ) from None


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    for done, (source, target) in enumerate(moves):
        try:
            target.parent.mkdir(exist_ok=True)
            source.replace(target)
        except BaseException:
            for before, after in reversed(moves[:done]):
                after.replace(before)
            raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C for the moment that the renaming takes."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    previous = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if pressed:
        raise KeyboardInterrupt
