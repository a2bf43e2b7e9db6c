"""Free ports, so that two sandboxes can run side by side."""

from __future__ import annotations

import json
import random
import socket

from . import layout

HOST = "127.0.0.1"
FILE = layout.ROOT / "ports.json"
NAMES = (
    *("namenode", "namenode_web"),
    *("datanode", "datanode_ipc", "datanode_web"),
    *("rm", "rm_scheduler", "rm_tracker", "rm_admin", "rm_web"),
    *("nm", "nm_localizer", "nm_web", "shuffle"),
    *("history", "history_admin", "history_web"),
)
# Below the ports that the system gives to outgoing connections, which could take one before its daemon does.
CANDIDATES = range(20000, 32000)


def is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError:
            return False
    return True


def saved() -> dict[str, int]:
    try:
        return dict(json.loads(FILE.read_text()))
    except (OSError, ValueError):
        return {}


def choose() -> dict[str, int]:
    """Keep the last start's ports where they are free, so that hdfs:// addresses outlive a restart."""
    kept = {name: port for name, port in saved().items() if is_free(port)}
    shuffled = random.sample(CANDIDATES, len(CANDIDATES))
    spare = (port for port in shuffled if port not in kept.values() and is_free(port))
    chosen = {name: kept.get(name) or next(spare) for name in NAMES}
    FILE.write_text(json.dumps(chosen, indent=2))
    return chosen
