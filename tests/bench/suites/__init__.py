"""A suite takes the `Bench` and yields the rows of one table. Its docstring is the table's caption."""

from tests.bench.suites import choices, cluster, scale, speed

SUITES = {
    "components": speed.components,
    "python-kernel": speed.python_kernel,
    "bfs": speed.bfs,
    "levels": scale.levels,
    "tenfold": scale.tenfold,
    "star": scale.star,
    "tiny": scale.tiny,
    "formats": choices.formats,
    "algorithms": choices.algorithms,
    "hadoop": cluster.hadoop,
}
