"""Connected components, partitioning and breadth-first search, on one machine or on Hadoop."""

from .algorithms.cutting import Criteria
from .api import bfs, components, join, partition, verify, why
from .doctor import doctor
from .errors import MrgraphError
from .export import export
from .options import Labels, Options
from .report import Report

__all__ = [
    "Criteria",
    "Labels",
    "MrgraphError",
    "Options",
    "Report",
    "bfs",
    "components",
    "doctor",
    "export",
    "join",
    "partition",
    "verify",
    "why",
]
