"""Prints as JSON what Python's libraries find in boolcav's files.

It then writes the network again with their own writers.
"""

import csv
import gzip
import json

import networkx as nx
import numpy as np
import scipy.io


def describe(graph):
    nodes = graph.nodes(data=True)
    return {
        "nodes": [[name, data["bias"], data.get("group")] for name, data in nodes],
        "links": sorted(graph.edges(data="weight")),
    }


graphs = [nx.read_graphml(path) for path in ("a.graphml", "a.graphml.gz")]
matrix = scipy.io.mmread("a.mtx")
with gzip.open("r.csv.gz", "rt", encoding="utf-8", newline="") as file:
    column = [float(row["activation"]) for row in csv.DictReader(file)]

found = {
    "graphs": [describe(graph) for graph in graphs],
    "matrix": matrix.toarray().tolist(),
    "npy": np.load("r.npy").tolist(),
    "npz": {name: array.tolist() for name, array in np.load("r.npz").items()},
    "csv": column,
    "integers": np.load("i.npy").tolist(),
}
print(json.dumps(found))

nx.write_graphml(graphs[0], "nx.graphml")
nx.write_edgelist(graphs[0], "nx.edgelist", delimiter="\t")
scipy.io.mmwrite("scipy.mtx", matrix, precision=17)
