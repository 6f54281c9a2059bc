"""A float32 CSR matrix times a block of replicas, all in place, with the SFC64 generator."""

import numpy as np
from harness import Model, Simulate, serve

# The routines behind `matrix @ block`, called directly so that no step allocates.
from scipy.sparse._sparsetools import csr_matvec, csr_matvecs


def prepare(model: Model, width: int) -> Simulate:
    generator = np.random.Generator(np.random.SFC64(1))
    size = model.size
    matrix = (model.starts.astype(np.int32), model.sources.astype(np.int32), -model.weights.astype(np.float32))
    bias = -model.bias.astype(np.float32)[:, None]
    state, work, uniform = (np.empty((size, width), np.float32) for _ in range(3))
    ones = np.ones(width, np.float32)

    def step() -> None:
        work[:] = bias
        if width == 1:
            csr_matvec(size, size, *matrix, state.ravel(), work.ravel())
        else:
            csr_matvecs(size, size, width, *matrix, state.ravel(), work.ravel())
        # u < 1 / (1 + exp(-h)), without the division.
        np.exp(work, out=work)
        np.add(work, 1, out=work)
        np.multiply(work, generator.random(dtype=np.float32, out=uniform), out=work)
        np.less(work, 1, out=state)

    def simulate(steps: int, record: bool) -> np.ndarray:
        np.less(generator.random(dtype=np.float32, out=uniform), model.initial, out=state)
        counts = np.empty((steps if record else 1, size), np.float32)
        for time in range(steps):
            step()
            if record or time == steps - 1:
                np.dot(state, ones, out=counts[time if record else 0])
        return counts

    return simulate


np.seterr(over="ignore")
serve(prepare, [1, 8, 16, 32, 64, 128, 512])
