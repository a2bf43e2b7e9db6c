"""Where everything lives."""

import os
import re
from pathlib import Path

from .steps import SandboxError

VERSION = "3.4.2"

SOURCES = Path(__file__).resolve().parent
ROOT = Path(os.environ.get("MRGRAPH_SANDBOX") or SOURCES.parents[1] / ".sandbox").expanduser().resolve()

HOME = ROOT / "hadoop"
BIN = HOME / "bin"
CONF = HOME / "etc/hadoop"
JARS = HOME / "share/hadoop/common/lib"
STREAMING_JAR = HOME / f"share/hadoop/tools/lib/hadoop-streaming-{VERSION}.jar"
CLASS_PATH_JAR = HOME / "share/hadoop/class-path.jar"
WEBAPPS_PARENT = HOME / "share/hadoop/hdfs"
JDK = HOME / "libexec/jdk"
TASK_BIN = HOME / "libexec/task-bin"
CLASS_ARCHIVE = HOME / "libexec/classes.jsa"

HDFS = ROOT / "hdfs"
LOGS = ROOT / "logs"
RUN = ROOT / "run"  # process ids, and the mark of a finished start
TMP = ROOT / "tmp"  # emptied whenever the daemons start
NODE_FILES = TMP / "nodemanager"
CONTAINER_LOGS = TMP / "container-logs"


def check() -> None:
    """Refuse a place that YARN cannot use: it puts paths into shell commands, URIs and lists unquoted."""
    if not re.fullmatch(r"[A-Za-z0-9_./+@-]+", str(ROOT)):
        raise SandboxError(
            f"Hadoop cannot run from {ROOT}: set MRGRAPH_SANDBOX to a path of letters, digits and _ . / + @ - only"
        )
    # Starting empties some directories, which must not be somebody else's.
    if ROOT.is_dir() and not (ROOT / "lock").exists() and any(ROOT.iterdir()):
        raise SandboxError(f"{ROOT} holds other files: set MRGRAPH_SANDBOX to a new or empty directory")
