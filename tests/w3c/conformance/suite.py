"""What every suite is made of."""

from collections.abc import Callable
from dataclasses import dataclass

from answering.program import Outcome

BAD_QUERY, BAD_DATA = 1, 3


class Failure(Exception):
    pass


@dataclass
class Test:
    group: str
    name: str
    run: Callable[[], None] | None  # Raises Failure. None if the test is of something that xrqc is not.


def checked(outcome: Outcome, *statuses: int) -> str:
    """The output, if the exit status is one of these, by default 0."""
    if outcome.status not in (statuses or [0]):
        raise Failure(f"exit {outcome.status} {outcome.err.strip()[:400]}")
    return outcome.out
