"""What was found on this machine, and how to mend what was not."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from typing import Callable, NamedTuple

from .api import DEFAULT_OPTIONS
from .errors import MrgraphError
from .extras import GET_THE_KERNEL
from .hadoop import Hadoop
from .inputs.catalog import Catalog
from .jobs import Data, Job, Script, Source
from .options import Options
from .report import Report
from .run import Result, Run
from .runners.machine import cores, free_memory, sort_command
from .session import Session
from .storage import Storages
from .streaming.mrtask.kernel import c_kernel


class Finding(NamedTuple):
    what: str
    is_fine: bool
    detail: str


def doctor(options: Options = DEFAULT_OPTIONS) -> list[Finding]:
    """With `runner="hadoop"`, it also runs a tiny job to ask the workers."""
    return list(_findings(options))


def _findings(options: Options) -> Iterator[Finding]:
    yield Finding("Python", True, f"{sys.version.split()[0]} at {sys.executable}")
    yield Finding("machine", True, f"{cores()} cores, {free_memory() / 2**30:.1f} GB free")
    why_python = (
        "MRGRAPH_KERNEL turns the C kernel off" if os.environ.get("MRGRAPH_KERNEL") == "python" else GET_THE_KERNEL
    )
    yield Finding("kernel", bool(c_kernel()), "c" if c_kernel() else f"python. {why_python}")
    yield _attempt("sort", sort_command)
    has_arrow = bool(find_spec("pyarrow"))
    yield Finding("Parquet", has_arrow, "pyarrow" if has_arrow else "needs `pip install pyarrow`")
    hadoop = Hadoop(options)
    yield (found := _attempt("Hadoop", lambda: _version(hadoop)))
    if not found.is_fine:
        yield from (Finding(what, False, "needs Hadoop") for what in ("streaming jar", "Pydoop", "workers' Python"))
        return
    yield _attempt("streaming jar", lambda: hadoop.streaming_jar)
    storages = Storages(hadoop)
    instead = "`hadoop fs` does its work, at a second or two a call. docs/hadoop.md says how to build it"
    yield Finding("Pydoop", *((True, "works") if storages.pydoop else (False, f"{storages.why_no_pydoop}. {instead}")))
    if options.runner == "hadoop":
        yield _attempt("workers' Python", lambda: _ask_a_worker(options))
    else:
        yield Finding("workers' Python", True, f"{options.python}, untried; `doctor --runner hadoop` asks a worker")


def _attempt(what: str, look: Callable[[], str]) -> Finding:
    try:
        return Finding(what, True, look())
    except (MrgraphError, OSError) as error:
        return Finding(what, False, str(error))


def _version(hadoop: Hadoop) -> str:
    done = subprocess.run([hadoop.executable, "version"], input="", capture_output=True, text=True, check=False)
    if done.returncode:
        raise OSError(f"{hadoop.executable} does not run: {done.stderr.strip()[-300:]}")
    where = f"{'YARN' if hadoop.uses_yarn else 'local mode'}, files on {hadoop.default_file_system or 'this machine'}"
    return f"{done.stdout.strip().partition(chr(10))[0]} at {hadoop.executable}; {where}"


def _ask_a_worker(options: Options) -> str:
    said: list[bytes] = []

    def work(run: Run, _: Catalog) -> Result:
        said.extend(
            run.rows(run.job(Job("doctor", [Data("nothing", [Source(os.devnull, 0)])], Script("probe_map"))))[0]
        )
        return Result(None)

    Session(Report("doctor"), replace(options, verbosity=0), [], ()).execute(work, lambda: None)
    return "{} at {}, {} kernel".format(*map(bytes.decode, said))
