"""What a failure looks like on the command line: one message, and an exit code."""

from __future__ import annotations

import errno
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from trail.errors import Error, LimitError, Place
from trail.excerpt import printable

BAD_INPUT = 1
BAD_CALL = 2
INTERRUPTED = 130


class UsageError(Error):
    """The call is wrong, or the grammar that it names cannot be used."""


def exit_code(error: Exception) -> int:
    """1 when the input is at fault, and 2 when the call or the grammar is."""
    return BAD_INPUT if isinstance(error, SyntaxError | LimitError | MemoryError) else BAD_CALL


def is_closed_pipe(error: BaseException) -> bool:
    """Whether the reader of the output has gone, as `head` does. Windows says EINVAL for that."""
    if isinstance(error, OSError) and sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """For output that the command can go on without."""
    try:
        yield
    except OSError as error:
        if not is_closed_pipe(error):
            raise


def describe(error: BaseException) -> str:
    """`file:line:column: message` with the line and a caret, as far as those are known."""
    if isinstance(error, SyntaxError) and not isinstance(error, Error):
        text = (error.text or "").partition("\n")[0]
        column = max((error.offset or 1) - 1, 0)
        error = Error(
            error.msg, Place(error.filename or "<input>", error.lineno or 1, column, text)
        )
    if isinstance(error, Error):
        message = str(error) if error.place else f"trail: {error}"
    elif isinstance(error, OSError):
        message = f"{error.filename or 'trail'}: {error.strerror or error}"
    elif isinstance(error, MemoryError):
        message = "trail: out of memory"
    else:
        message = f"trail: {type(error).__name__}: {error} (TRAIL_DEBUG=1 shows where)"
    return "\n".join(map(printable, message.split("\n")))


def report(error: BaseException) -> None:
    """Describe the error on standard error, after whatever has been printed so far."""
    with suppress(OSError):
        sys.stdout.flush()
    with suppress(OSError):
        print(describe(error), file=sys.stderr)


def report_all(errors: Sequence[Error]) -> int:
    """Report the errors that a parse has recovered from. Gives the exit code."""
    for error in errors:
        report(error)
    return BAD_INPUT if errors else 0
