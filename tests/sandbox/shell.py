"""The environment variables that make the sandbox one's Hadoop."""

from __future__ import annotations

import os

from . import layout
from .steps import SandboxError

SYSTEM_PATH = "/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin"


def environment() -> dict[str, str]:
    """Return the variables to add to a client's environment. Pydoop needs no others."""
    if not (layout.BIN / "hadoop").exists():
        raise SandboxError(f"there is no Hadoop in {layout.ROOT} yet: start the sandbox first")
    others = [entry for entry in os.get_exec_path() if entry != str(layout.BIN)]
    return {
        "PATH": os.pathsep.join([str(layout.BIN), *others]),
        "HADOOP_HOME": str(layout.HOME),
        "HADOOP_CONF_DIR": str(layout.CONF),
        "HADOOP_STREAMING_JAR": str(layout.STREAMING_JAR),
        "JAVA_HOME": str(layout.JDK.resolve()),
    }


def bare_environment() -> dict[str, str]:
    """Return a whole environment for our own Hadoop commands, which no other Hadoop's variables can reach."""
    return {**environment(), "PATH": f"{layout.BIN}:{SYSTEM_PATH}"}
