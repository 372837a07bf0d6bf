"""Finished runs, one line of JSON each, appended as they end."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hybridopt.errors import InputError
from hybridopt.outputs import check_output
from hybridopt.studies.task import Record

FORMAT = 1


class Store:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.records: dict[str, Record] = {}
        file.seek(0)
        line = b"\n"
        for line in file:
            # A line torn by a kill does not parse, so that run is simply done again.
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(line)
                self.records[record["key"]] = record
        if any(record.get("format") != FORMAT for record in self.records.values()):
            raise InputError(f"{file.name}: it is from a later release. Upgrade hybridopt.")
        if not line.endswith(b"\n"):
            file.write(b"\n")

    def add(self, key: str, record: Record) -> None:
        self.records[key] = {"format": FORMAT, "key": key, **record}
        self._file.write(json.dumps(self.records[key]).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    check_output(path := folder / "runs.jsonl")
    with path.open("a+b") as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{folder}: another study is writing here. Let it end.") from None
            except OSError:
                pass  # Some network file systems have no locks.
        yield Store(file)
