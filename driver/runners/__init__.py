"""Where jobs run. An algorithm never knows which runner it is on."""

from .base import Runner

__all__ = ["Runner"]
