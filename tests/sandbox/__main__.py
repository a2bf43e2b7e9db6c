"""The sandbox's four commands."""

from __future__ import annotations

import argparse
import fcntl
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from . import class_archive, daemons, install, layout, ports, pydoop_build, shell, site_files, startup, tools
from .steps import SandboxError, say

WEB_PAGES = {"HDFS": ("namenode_web", "jmx"), "YARN": ("rm_web", "cluster"), "history": ("history_web", "jobhistory")}


@contextmanager
def exclusive() -> Iterator[None]:
    """Let one start or stop go on at a time; the next waits its turn."""
    layout.ROOT.mkdir(parents=True, exist_ok=True)
    with open(layout.ROOT / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def start() -> int:
    layout.check()
    jdk = tools.require(maven=not install.has_jars())
    with exclusive():
        if not daemons.is_running():
            daemons.stop_all()  # whatever a crash or an interrupted start has left
            install.assemble(jdk)
            site_files.write(ports.choose())
            startup.bring_up()
        class_archive.ensure()
        pydoop_build.ensure()
    return status()


def stop() -> int:
    if layout.ROOT.is_dir():
        with exclusive():
            daemons.stop_all()
    say("stopped")
    return 0


def status() -> int:
    for daemon in daemons.ALL:
        pid = daemon.pid()
        print(f"{daemon.name:16} {f'up, pid {pid}' if pid else 'down'}")
    running = daemons.is_running()
    if running:
        chosen = ports.saved()
        for title, (port, page) in WEB_PAGES.items():
            print(f"{title + ' web':16} http://{ports.HOST}:{chosen[port]}/{page}")
    print(f"{'Pydoop':16} {'installed' if pydoop_build.is_installed() else 'not installed'}")
    return 0 if running else 1


def env() -> int:
    for name, value in shell.environment().items():
        print(f"export {name}={shlex.quote(value)}")
    return 0


def main() -> int:
    commands = {command.__name__: command for command in (start, stop, status, env)}
    parser = argparse.ArgumentParser(prog="sandbox", description="A single-node Hadoop on this machine's loopback.")
    parser.add_argument("command", choices=commands)
    try:
        return commands[parser.parse_args().command]()
    except (SandboxError, OSError) as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        say("interrupted; `start` carries on from here and `stop` clears up")
        return 130


if __name__ == "__main__":
    sys.exit(main())
