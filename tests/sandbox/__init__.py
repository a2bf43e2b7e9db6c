"""A real single-node Hadoop on loopback: `python -m tests.sandbox start|stop|status|env`."""

from .daemons import is_running
from .shell import environment

__all__ = ["environment", "is_running"]
