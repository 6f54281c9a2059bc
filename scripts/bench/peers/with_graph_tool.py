"""graph-tool's Ising model with synchronous Glauber updates, on spins 2 s - 1."""

import graph_tool
import numpy as np
from graph_tool.dynamics import IsingGlauberState
from harness import Model, Simulate, serve


def prepare(model: Model, _width: int) -> Simulate:
    graph_tool.seed_rng(1)
    generator = np.random.default_rng(1)
    targets = np.repeat(np.arange(model.size), np.diff(model.starts))
    graph = graph_tool.Graph()
    graph.add_vertex(model.size)
    graph.add_edge_list(np.column_stack([model.sources, targets]))
    couplings = graph.new_ep("double", vals=model.weights / 4)
    fields = graph.new_vp("double", vals=model.bias / 2 + np.bincount(targets, model.weights, model.size) / 4)

    def simulate(steps: int, record: bool) -> np.ndarray:
        spins = graph.new_vp("int32_t", vals=np.where(generator.random(model.size) < model.initial, 1, -1))
        ising = IsingGlauberState(graph, beta=1.0, w=couplings, h=fields, s=spins)
        counts = np.empty((steps if record else 1, model.size), np.int32)
        for row in counts:
            ising.iterate_sync(niter=1 if record else steps)
            np.greater(ising.get_state().a, 0, out=row)
        return counts

    return simulate


serve(prepare, [1])
