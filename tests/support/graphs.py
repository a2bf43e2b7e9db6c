"""Seeded graphs, and their answers by networkx."""

import random
import re

import networkx as nx

AWKWARD = [
    *["a,b", "a|b", "50%", "%41", "%2C", "A", "a", "a b", "OPEN", "DISJOINT", "NULL", "GRAY", "|parent", "|", ","],
    *["\x01", "a\x01", "a\x00b", "\x1b[31m", "\x7f", "\x0b", "é", "日本", "\u2028", "x#", "it's", '5"', "a%=1", "1|2"],
    *["007", "7", "0", "00", "-0", "-", "-7", "-10", "+7", "1e3", "2", "9", "10", "100", "12345678", "123456789"],
    *[str(2**64), str(2**64 + 1), str(-(2**70)), "9" * 40, "x" * 300, "Integer.MAX_VALUE", "inf", "$(x)", "<b>"],
]
# A random file's first row may look like anything, so tests that are not about detection say what it is.
AS_LISTS = {"format": "sets", "delimiter": "tab", "header": False, "quotes": False}
AS_EDGES = {**AS_LISTS, "format": "edges"}

SHAPES = {
    "empty": [],
    "lone ids": [["a"], ["b"], ["a"]],
    "loops": [["a", "a"], ["b", "b"], ["b", "c"]],
    "repeats": [["a", "b"]] * 3 + [["b", "a"]],
    "ordered path": [[str(n), str(n + 1)] for n in range(30)],
    "star": [["hub", str(n)] for n in range(200)],
    "one long list": [[f"id{n}" for n in range(1500)]],
    "mixed lengths": [["100", "9"], ["10", "9"], ["2", "100"]],
    "awkward chain": [list(pair) for pair in zip(AWKWARD[::2], AWKWARD[1::2])] + [AWKWARD[:9]],
}


def id_order(node):
    return (0, int(node), b"") if re.fullmatch(r"0|-?[1-9][0-9]*", node) else (1, 0, node.encode())


def random_lists(seed, most_nodes=60, lengths=(1, 2, 2, 2, 2, 3, 6)):
    rng = random.Random(seed)
    count = rng.randint(1, most_nodes)
    nodes = rng.sample(AWKWARD + [str(n) for n in range(11, 11 + count)] + [f"n{n}" for n in range(count)], count)
    return [rng.choices(nodes, k=rng.choice(lengths)) for _ in range(rng.randint(1, count * rng.choice([1, 1, 2])))]


def graph_of(lists, directed=False):
    graph = nx.DiGraph() if directed else nx.Graph()
    for first, *others in lists:
        graph.add_node(first)
        graph.add_edges_from((first, other) for other in others)
    return graph


def labels_of(lists):
    groups = nx.connected_components(graph_of(lists))
    return sorted((node, label) for group in groups for label in [min(group, key=id_order)] for node in group)


def search_of(graph, sources, max_depth=None):
    depth = {node: at for at, layer in enumerate(nx.bfs_layers(graph, list(set(sources)))) for node in layer}
    depth = {node: at for node, at in depth.items() if max_depth is None or at <= max_depth}
    before = graph.predecessors if graph.is_directed() else graph.neighbors

    def parent(node):
        return min((other for other in before(node) if depth.get(other) == depth[node] - 1), key=id_order, default="")

    return sorted((node, str(depth[node]), parent(node)) if node in depth else (node, "inf", "") for node in graph)
