"""Bringing the daemons up in order, and waiting until each can do its work."""

from __future__ import annotations

import http.client
import json
import os
import pwd
import shutil
import subprocess
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from . import daemons, layout, ports
from .daemons import DATANODE, HISTORYSERVER, NAMENODE, NODEMANAGER, RESOURCEMANAGER, Daemon
from .shell import bare_environment
from .steps import SandboxError, failure, run, say

PATIENCE_SECONDS = 180

Launched = dict[Daemon, "subprocess.Popen[bytes]"]


def bring_up() -> None:
    say("starting HDFS, YARN and the history server")
    shutil.rmtree(layout.TMP, ignore_errors=True)
    for directory in (layout.TMP, layout.RUN, layout.LOGS):
        directory.mkdir(exist_ok=True)
    format_once()
    try:
        launched = {daemon: daemon.launch() for daemon in (NAMENODE, DATANODE, RESOURCEMANAGER, NODEMANAGER)}
        wait(hdfs_is_ready, DATANODE, launched)
        launched[HISTORYSERVER] = HISTORYSERVER.launch()  # any sooner, it would sleep 10 s before it tried HDFS again
        hadoop("home", "fs", "-mkdir", "-p", f"/user/{pwd.getpwuid(os.getuid()).pw_name}")
        wait(yarn_is_ready, NODEMANAGER, launched)
        wait(history_is_ready, HISTORYSERVER, launched)
    except SandboxError:
        daemons.stop_all()
        raise
    daemons.READY.touch()


def hadoop(step: str, *arguments: str) -> None:
    run([layout.BIN / "hadoop", *arguments], layout.LOGS / f"{step}.log", bare_environment(), PATIENCE_SECONDS)


def format_once() -> None:
    formatted = layout.HDFS / "formatted"
    if not formatted.exists():
        shutil.rmtree(layout.HDFS, ignore_errors=True)
        hadoop("format", NAMENODE.java_class, "-format", "-nonInteractive")
        formatted.touch()


def wait(is_ready: Callable[[], bool], awaited: Daemon, launched: Launched) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        for daemon, process in launched.items():
            if process.poll() is not None:
                raise failure(f"the {daemon.name} ended as it started", daemon.log)
        with suppress(OSError, ValueError, LookupError, http.client.HTTPException):  # no proper answer yet
            if is_ready():
                return
        time.sleep(0.2)
    raise failure(f"the {awaited.name} was not ready after {PATIENCE_SECONDS} seconds", awaited.log)


def ask(port: str, path: str) -> Any:
    # Not urllib, which would send this to the user's proxy.
    with closing(http.client.HTTPConnection(ports.HOST, ports.saved()[port], timeout=10)) as connection:
        connection.request("GET", path, headers={"Accept": "application/json"})
        return json.load(connection.getresponse())


def hdfs_is_ready() -> bool:
    state = ask("namenode_web", "/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState")["beans"][0]
    return bool(state["FSState"] == "Operational" and state["CapacityTotal"])


def yarn_is_ready() -> bool:
    return bool(ask("rm_web", "/ws/v1/cluster/metrics")["clusterMetrics"]["totalMB"])


def history_is_ready() -> bool:
    return "historyInfo" in ask("history_web", "/ws/v1/history/info")
