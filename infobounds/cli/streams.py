"""Standard streams whose faults are never mistaken for a verdict."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from infobounds.support.errors import InputError

_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # the second is how Windows says it


class _Guarded:
    """Drops what nobody reads any more. Losing a result in another way is an error."""

    def __init__(self, stream: TextIO, holds_results: bool) -> None:
        self._stream, self._holds_results = stream, holds_results
        if hasattr(stream, "reconfigure"):
            # What is redirected is read back as UTF-8, whatever the console's code page.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._faults():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._faults():
            self._stream.flush()

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes again as it exits, and would then fail with a code of its own.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._holds_results and error.errno not in _READER_LEFT:
                raise InputError(f"standard output: cannot be written: {error.strerror}") from None


@contextmanager
def guarded_streams() -> Iterator[None]:
    output, errors = sys.stdout, sys.stderr
    sys.stdout = output and _Guarded(output, holds_results=True)
    sys.stderr = errors and _Guarded(errors, holds_results=False)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = output, errors
