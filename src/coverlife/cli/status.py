"""How a command ends. A script must be able to tell a missed target from every failure."""

import traceback
from collections.abc import Callable
from pathlib import Path

import typer

from coverlife.cli.run import tell
from coverlife.cli.streams import guarded_streams
from coverlife.errors import InputError, NoAnswerError

COMPUTED, TARGET_MISSED, BAD_INPUT, NO_ANSWER, FAILED = range(5)


class TargetMissed(Exception):
    """The only way to status 1, which Python and Typer would also give to an error."""


def _failure_in_words(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "the memory ran out. Close other programs, or take fewer samples or rows"
    if isinstance(error, OSError):
        cause = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
        return (
            f"the system stopped the run ({cause}). Check that the disk and the folder for "
            "temporary files have room, and can be written to"
        )
    frames = traceback.extract_tb(error.__traceback__)[-3:]
    places = ", ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    return (
        f"coverlife failed ({type(error).__name__}: {str(error)[:300]}; at {places}). "
        "Report this line, with the files that were read"
    )


def _fail(error: BaseException) -> int:
    tell(f"error: {_failure_in_words(error)}")
    return FAILED


def _outcome(command: Callable[[], object]) -> int:
    try:
        command()
    except TargetMissed:
        return TARGET_MISSED
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except NoAnswerError as error:
        tell(f"no answer: {error}")
        return NO_ANSWER
    except SystemExit as stop:
        if isinstance(status := stop.code or COMPUTED, int) and status != TARGET_MISSED:
            return status
        # Typer turns a broken pipe or an early end of file, from anywhere, into status 1.
        cause = stop.__context__ or stop
        return _fail(cause.__cause__ or cause if isinstance(cause, typer.Abort) else cause)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in a Rust library is no `Exception`
        return _fail(error)
    return COMPUTED


def status_of(command: Callable[[], object]) -> int:
    """Runs it. A result or a warning that was lost on its way out counts as a failure."""
    with guarded_streams() as streams:
        status = _outcome(command)
        for stream in streams:
            stream.flush()
            if stream.failure:
                tell(f"error: {stream.failure}. Free some space, or send it elsewhere")
                status = max(status, BAD_INPUT)
    return status
