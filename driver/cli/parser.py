"""The commands and their own flags."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import NoReturn

from ..algorithms.search import ALGORITHMS
from ..algorithms.union_find import MAX_GROWTH
from ..api import COMPONENTS_ALGORITHMS, JOINS, PARTITION_ALGORITHMS, SEARCH_EMITS
from ..console import printable
from ..options import EMITS, PLANS, RUNNERS
from .shared import add_hadoop, add_inputs, add_labels, add_output, add_reading, add_running, add_verbosity

EXIT_CODES = """exit codes:
  0 done   1 a job failed   2 wrong usage   3 iteration limit
  65 bad or refused input   66 input missing   73 output exists   75 another run holds the lock"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, printable(f"{self.prog}: {message}. See `{self.prog} --help`.\n"))


def _components(parser: ArgumentParser) -> None:
    """Label each node with the least id of its connected component."""
    add_inputs(parser)
    add = parser.add_argument
    add(
        "--algorithm",
        choices=COMPONENTS_ALGORITHMS,
        default="contract",
        help="all give the same lines; default: contract",
    )
    add(
        "--max-growth",
        type=float,
        default=MAX_GROWTH,
        metavar="N",
        help="stop union-find when a round is N times its input; 0: never; default: %(default)s",
    )
    add_labels(parser, EMITS, can_update=True)
    add_output(parser)
    add_reading(parser)
    add_running(parser)


def _partition(parser: ArgumentParser) -> None:
    """Cut chosen edges, and label the components that are left."""
    add_inputs(parser)
    parser.add_argument(
        "--algorithm",
        choices=PARTITION_ALGORITHMS,
        default="contract",
        help="both give the same lines; default: contract",
    )
    add = parser.add_argument_group(
        "what to cut", "An edge is followed if it meets every criterion given."
    ).add_argument
    add("--max-indegree", type=int, metavar="N", help="cut the edges into a node with more than N distinct sources")
    add("--max-degree", type=int, metavar="N", help="cut all edges of a node with more than N distinct neighbours")
    add("--min-weight", metavar="W", help="cut the edges lighter than W")
    add(
        "--follow",
        metavar="FILE.py:FUNCTION",
        help="cut an edge unless FUNCTION(source, target) is true; each is a dict with `id`",
    )
    add("--nodes", metavar="FILE", help="a table with a header, whose columns are added to those dicts")
    add_labels(parser, (*EMITS, "cuts"), can_update=False)
    add_output(parser)
    add_reading(parser)
    add_running(parser)


def _add_search(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--directed", action="store_true", help="follow an edge only from its first id to its second")
    add("--max-depth", type=int, metavar="N", help="follow at most N edges")
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="auto",
        help="default: serial if the graph fits in one task, else colors",
    )


def _bfs(parser: ArgumentParser) -> None:
    """Give each node its distance from a source, and its parent on the way."""
    add_inputs(parser)
    add = parser.add_argument
    add("--source", dest="sources", action="append", default=[], metavar="ID", help="where to start; repeatable")
    _add_search(parser)
    add("--weighted", action="store_true", help="a distance is a sum of weights")
    add("--longest", action="store_true", help="the greatest distance is the best")
    add("--paths", action="store_true", help="after the parent, list every node from the source on")
    add(
        "--emit",
        choices=SEARCH_EMITS,
        default="distances",
        help="`node distance parent` (default), or the color records",
    )
    add_output(parser)
    add_reading(parser)
    add_running(parser)


def _why(parser: ArgumentParser) -> None:
    """Show the shortest chain of links from A to B; exit 1 if there is none."""
    parser.add_argument("start", metavar="A", help="an id")
    parser.add_argument("end", metavar="B", help="another id")
    add_inputs(parser)
    _add_search(parser)
    add_output(parser)
    add_reading(parser)
    add_running(parser, may_be_partial=False)


def _join(parser: ArgumentParser) -> None:
    """Join two tables: each left row, then the other fields of each right row with its key."""

    def columns(text: str) -> tuple[str, str]:
        left, *right = text.split("=" if "=" in text else ",", 1)
        return left, right[0] if right else left

    add = parser.add_argument
    add("left", metavar="LEFT", help="a file, directory, glob or Hadoop URI")
    add("right", metavar="RIGHT", help="another, or the same")
    add(
        "--on",
        type=columns,
        default=("1", "1"),
        metavar="COLUMN[=COLUMN]",
        help="the key by name or number, for both tables or for each; default: 1",
    )
    add("--how", choices=JOINS, default="inner", help="as in SQL; default: inner")
    add_output(parser)
    add_reading(parser, is_graph=False)
    add_running(parser, iterates=False)


def _verify(parser: ArgumentParser) -> None:
    """Check a result against its input by another method; exit 1 with an example if it is wrong."""
    parser.add_argument("result", metavar="RESULT", help="a file or directory of `node label` lines")
    add_inputs(parser)
    add_output(parser, has_result=False)
    add_reading(parser)
    add_running(parser, may_be_partial=False)


def _export(parser: ArgumentParser) -> None:
    """Write every mapper and reducer as one self-contained file."""
    parser.add_argument("directory", metavar="DIR", help="made if it does not exist")
    parser.add_argument("--overwrite", action="store_true", help="replace scripts that differ")
    add_verbosity(parser, parser.add_argument)


def _doctor(parser: ArgumentParser) -> None:
    """Say what was found on this machine, and how to mend what was not."""
    parser.add_argument(
        "--runner", choices=RUNNERS, help="hadoop: also ask a worker, by a tiny job, and exit 1 if that fails"
    )
    add_hadoop(parser)


COMMANDS = {each.__name__[1:]: each for each in (_components, _partition, _bfs, _why, _join, _verify, _export, _doctor)}
USAGES = {"why": "A B INPUT ...", "join": "LEFT RIGHT", "verify": "RESULT INPUT ...", "export": "DIR", "doctor": ""}


def parse(arguments: Sequence[str]) -> Namespace:
    if not arguments or arguments[0] not in COMMANDS:
        _parse_without_command(arguments)
    command, *rest = arguments
    usage = " ".join(filter(None, ["%(prog)s", USAGES.get(command, "INPUT ..."), "[options]"]))
    parser = _Parser(f"mrgraph {command}", usage, COMMANDS[command].__doc__, allow_abbrev=False)
    COMMANDS[command](parser)
    # In `--plan edges.tsv`, the file is not the plan's format.
    rest = [
        "--plan=shell" if word == "--plan" and after not in PLANS else word
        for word, after in zip(rest, [*rest[1:], ""])
    ]
    return (parser.parse_args if "--" in rest else parser.parse_intermixed_args)(rest, Namespace(command=command))


def _parse_without_command(arguments: Sequence[str]) -> NoReturn:
    from importlib.metadata import version

    listing = "\n".join(f"  {name:<11} {define.__doc__}" for name, define in COMMANDS.items())
    description = f"Graph algorithms as Hadoop Streaming scripts, on one machine or a cluster.\n\ncommands:\n{listing}"
    usage = "%(prog)s COMMAND ...   (see %(prog)s COMMAND --help)"
    parser = _Parser("mrgraph", usage, description, EXIT_CODES, formatter_class=RawDescriptionHelpFormatter)
    parser.add_argument("--version", action="version", version=f"mrgraph {version('mrgraph')}")
    parser.parse_known_args(arguments[:1])
    if arguments:
        parser.error(f"{arguments[0]!r} is not a command; they are {', '.join(COMMANDS)}")
    parser.exit(2, parser.format_help())
