"""What a plan is made of."""

from __future__ import annotations

import os
from typing import NamedTuple

from ..jobs import Job

# Stand-ins for the shell's variables. As letters and digits they pass through any escaping, and no user can guess them.
MARK = "v" + os.urandom(8).hex()
WORK, ROUND, ROUND_BEFORE, ANY_ROUND = (f"{MARK}{name}{MARK}" for name in ("work", "n", "before", "any"))


class Loop(NamedTuple):
    jobs: list[Job]
    counter: str
    at_most: int | None
    stop_on: str
    limit: int | None  # --max-iterations
