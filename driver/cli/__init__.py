"""The command line: a thin layer over the functions of `mrgraph`."""

from __future__ import annotations

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NoReturn

from .. import Criteria, Labels, Options, Report, bfs, components, doctor, export, join, partition, verify, why
from ..console import Console, printable
from ..errors import Interrupted, MrgraphError
from .parser import parse


def main(arguments: Sequence[str] | None = None) -> int:
    given = parse(sys.argv[1:] if arguments is None else arguments)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:  # Respect nohup.
            signal.signal(number, _interrupt)
    try:
        return _dispatch(given)
    except MrgraphError as error:
        _complain(str(error))
        _drop_output()
        return error.exit_code
    except Interrupted as stop:
        _complain(f"stopped by {signal.Signals(stop.signal_number).name}")
        return 128 + stop.signal_number
    except BrokenPipeError:  # `| head`
        _drop_output()
        return 0
    except Exception as error:
        if getattr(given, "verbosity", 0) > 1:
            raise
        _complain(f"a fault in mrgraph itself: {error!r}. With -v it shows where")
        return 1


def _drop_output() -> None:
    """What could not be written is still buffered, and Python would try again at exit."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _interrupt(number: int, _: object) -> NoReturn:
    raise Interrupted(number)


def _complain(message: str) -> None:
    Console(1).say(f"mrgraph: {message}{'.' * (not message.endswith(('.', '?')))}")


def _from(given: Namespace, kind: type) -> Any:
    """The dataclass whose fields have the names of these flags."""
    values = {field.name: getattr(given, field.name, None) for field in fields(kind)}
    return kind(**{name: value for name, value in values.items() if value is not None})


def _dispatch(given: Namespace) -> int:
    options = _from(given, Options)
    if given.command == "doctor":
        findings = doctor(options)
        for what, is_fine, detail in findings:
            print(printable(f"{'ok' if is_fine else '--'}  {what:<16} {detail}"))
        needed = {"sort", *(["Hadoop", "streaming jar", "workers' Python"] * (options.runner == "hadoop"))}
        return int(any(finding.what in needed and not finding.is_fine for finding in findings))
    if given.command == "export":
        written = export(given.directory, overwrite=given.overwrite).lines
        Console(options.verbosity).say(f"{written} scripts are in {given.directory}")
        return 0
    print(_run(given, options).plan or "", end="", flush=True)
    return 0


def _run(given: Namespace, options: Options) -> Report:
    def named(*names: str) -> dict[str, Any]:
        return {name: getattr(given, name) for name in names}

    if given.command == "components":
        return components(given.inputs, options, _from(given, Labels), **named("algorithm", "max_growth"))
    if given.command == "partition":
        return partition(given.inputs, _from(given, Criteria), options, _from(given, Labels), **named("algorithm"))
    if given.command == "bfs":
        flags = named("algorithm", "directed", "weighted", "longest", "max_depth", "paths", "emit")
        return bfs(given.inputs, given.sources, options, **flags)
    if given.command == "why":
        return why(given.start, given.end, given.inputs, options, **named("algorithm", "directed", "max_depth"))
    if given.command == "join":
        return join(given.left, given.right, options, **named("on", "how"))
    return verify(given.result, given.inputs, options)
