"""The five daemons: launching one, knowing whether it lives, and stopping them all."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import layout, processes
from .shell import bare_environment

READY = layout.RUN / "ready"  # there only after a start that went to its end


@dataclass(frozen=True)
class Daemon:
    name: str
    java_class: str
    keeps_data: bool = False

    @property
    def log(self) -> Path:
        return layout.LOGS / f"{self.name}.log"

    @property
    def pid_file(self) -> Path:
        return layout.RUN / f"{self.name}.pid"

    @property
    def mark(self) -> str:
        """An option that only this daemon of this sandbox has."""
        return f"-Dsandbox.pid.file={self.pid_file}"

    def pid(self) -> int | None:
        return processes.live_pid(self.pid_file, self.mark)

    def launch(self) -> subprocess.Popen[bytes]:
        env = {
            **bare_environment(),
            "HADOOP_OPTS": f"{self.mark} -Xms64m -Xmx1g -Dhadoop.log.dir={layout.LOGS}",
            "HADOOP_CLASSPATH": str(layout.WEBAPPS_PARENT),
        }
        # The child writes its own id, so no interruption of ours can leave a daemon unrecorded.
        command = ["/bin/sh", "-c", 'echo $$ >"$0" && exec "$@"', self.pid_file, layout.BIN / "hadoop", self.java_class]
        with self.log.open("wb") as log:
            return subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=layout.ROOT,
                env=env,
                start_new_session=True,
            )


NAMENODE = Daemon("namenode", "org.apache.hadoop.hdfs.server.namenode.NameNode", keeps_data=True)
DATANODE = Daemon("datanode", "org.apache.hadoop.hdfs.server.datanode.DataNode", keeps_data=True)
RESOURCEMANAGER = Daemon("resourcemanager", "org.apache.hadoop.yarn.server.resourcemanager.ResourceManager")
NODEMANAGER = Daemon("nodemanager", "org.apache.hadoop.yarn.server.nodemanager.NodeManager")
HISTORYSERVER = Daemon("historyserver", "org.apache.hadoop.mapreduce.v2.hs.JobHistoryServer")
ALL = (NAMENODE, DATANODE, RESOURCEMANAGER, NODEMANAGER, HISTORYSERVER)


def is_running() -> bool:
    """Tell whether the sandbox has finished starting and all its daemons are alive."""
    return READY.exists() and all(daemon.pid() for daemon in ALL)


def stop_all() -> None:
    READY.unlink(missing_ok=True)
    # Killed outright, the NodeManager starts nothing more and leaves its containers' ids for us to read.
    for daemon in reversed(ALL):
        processes.end(daemon.pid_file, daemon.mark, gently=daemon.keeps_data)
        daemon.pid_file.unlink(missing_ok=True)
    for pid_file in layout.NODE_FILES.glob("nmPrivate/application_*/container_*/*.pid"):
        processes.end(pid_file, f"{layout.CONTAINER_LOGS}/", gently=False)
