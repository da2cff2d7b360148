"""The network in compiled code, one decision at a time. It gives the same on every processor."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.options.columns import Columns, weights_for
from yard_agents.options.network import OptionsNetwork, Sets
from yard_env.compiled import by_reference, inlined, inner, kernel
from yard_env.compiled.jit import separate
from yard_env.compiled.products import Floats, multiply
from yard_env.sim.options import View


class Layers(NamedTuple):
    """Each layer of `OptionsNetwork`, with a row for each input and then one for its bias."""

    option: Floats
    sets: tuple[Floats, ...]
    """Those that embed the other sets: the cranes, the quay cranes, and any further ones."""
    summarise: Floats
    inform: Floats
    compare: Floats
    score: Floats
    skip: Floats
    critic: Floats
    value: Floats
    least_lift: int = 0
    """In ticks. The network is shown a yard as if its lifts took at least so long; see `scale.py`."""

    @classmethod
    def of(cls, network: OptionsNetwork, columns: Columns | None = None) -> "Layers":
        """For observations that have these columns, or else the network's own."""
        weights = weights_for(network.state_dict(), network.columns, columns or network.columns)

        def matrix(layer: str) -> Floats:
            weight = weights[f"{layer}.weight"].cpu()
            bias = weights.get(f"{layer}.bias", weight.new_zeros(len(weight))).cpu()
            return np.ascontiguousarray(np.vstack([weight.numpy().T, bias.numpy()]))

        option, *sets = map(matrix, network.embedders.values())
        return cls._make([option, tuple(sets), *map(matrix, cls._fields[2:-1]), 0])


class Activations(NamedTuple):
    hidden: Floats
    """A row for each option."""
    pooled: Floats
    summary: Floats
    informed: Floats
    small: Floats
    log_probs: Floats
    """The result, for each option."""


def new_activations(weights: Layers, options: int) -> Activations:
    width, half = weights.option.shape[1], weights.inform.shape[1]
    shapes = ((options, width), len(weights.summarise) - 1, 2 * width, half, half, options)
    return Activations._make(np.zeros(shape, np.float32) for shape in shapes)


@separate
def evaluate(weights: Layers, view: View, count: int, out: Activations) -> np.float32:
    """Write the log-probability of each of `count` options. Returns the value."""
    _pool(weights, 0, view.cranes, out)
    _pool(weights, 1, view.quay_cranes, out)
    return _score(weights, view.options[:count], view.overall, out)


@inlined
def best_option(out: Activations, count: int) -> int:
    """The first of the likeliest, after `evaluate`."""
    best = 0
    for n in range(1, count):
        best = n if out.log_probs[n] > out.log_probs[best] else best
    return best


def evaluate_batch(weights: Layers, keys: Iterable[str], observations: Sets) -> tuple[Floats, Floats]:
    """What the network's `forward` gives, but sooner. `keys` are those of its `embedders`."""
    options, *sets = (observations[key] for key in keys)
    starts = np.array([np.append(0, rows.counts.numpy().cumsum()) for rows in (*sets, options)])
    log_probs, values = np.empty(len(options.values), np.float32), np.empty(len(options.counts), np.float32)
    matrices, overall = tuple(rows.values.numpy() for rows in sets), observations["overall"].values.numpy()
    out = new_activations(weights, int(options.counts.max()))
    _evaluate_batch(weights, options.values.numpy(), matrices, overall, starts, out, log_probs, values)
    return log_probs, values


@kernel
def _evaluate_batch(
    layers: Layers,
    options: Floats,
    sets: tuple[Floats, ...],
    overall: Floats,
    starts: NDArray[np.int64],
    activations: Activations,
    log_probs: Floats,
    values: Floats,
) -> None:
    """`starts` has the first row of each decision and the end of the last: for each set, then the options."""
    weights, out = by_reference(layers), by_reference(activations)
    for n in range(len(values)):
        for k in range(len(sets)):
            _pool(weights, k, sets[k][starts[k, n] : starts[k, n + 1]], out)
        first, stop = starts[-1, n], starts[-1, n + 1]
        values[n] = _score(weights, options[first:stop], overall[n], out)
        for row in range(first, stop):
            log_probs[row] = out.log_probs[row - first]


@inner
def _pool(weights: Layers, k: int, rows: Floats, out: Activations) -> None:
    """Write the mean embedding of the rows of the set that has this number."""
    first, matrix = out.hidden.shape[1] + k * len(out.small), weights.sets[k]
    mean = out.pooled[first : first + len(out.small)]
    mean[:] = 0
    for row in rows:
        _layer(matrix, row, matrix[-1], out.small)
        _add(out.small, np.float32(1 / len(rows)), mean)


@inner
def _score(weights: Layers, options: Floats, overall: Floats, out: Activations) -> np.float32:
    """The rest of `evaluate`, once the other sets are pooled."""
    count, width, pooled = len(options), out.hidden.shape[1], out.pooled
    pooled[:width], pooled[-len(overall) :] = 0, 0
    for n in range(count):
        _layer(weights.option, options[n], weights.option[-1], out.hidden[n])
        _add(out.hidden[n], np.float32(1 / count), pooled[:width])
    _add(overall, np.float32(1), pooled[-len(overall) :])
    _layer(weights.summarise, pooled, weights.summarise[-1], out.summary)

    multiply(out.summary, weights.inform, weights.inform[-1], out.informed)
    top, total = np.float32(-math.inf), 0.0
    for n in range(count):
        _layer(weights.compare, out.hidden[n], out.informed, out.small)
        out.log_probs[n] = _dot(weights.score, out.small) + _dot(weights.skip, options[n])
        top = max(top, out.log_probs[n])
    for n in range(count):
        total += math.exp(out.log_probs[n] - top)
    for n in range(count):
        out.log_probs[n] -= top + math.log(total)
    _layer(weights.critic, out.summary, weights.critic[-1], out.small)
    return _dot(weights.value, out.small)


@inlined
def _add(values: Floats, factor: np.float32, totals: Floats) -> None:
    for index in range(len(totals)):
        totals[index] += factor * values[index]


@inner
def _layer(matrix: Floats, inputs: Floats, start: Floats, out: Floats) -> None:
    multiply(inputs, matrix, start, out)
    for index in range(len(out)):
        out[index] = max(out[index], np.float32(0))


@inlined
def _dot(column: Floats, inputs: Floats) -> np.float32:
    total = column[-1, 0]
    for index in range(len(inputs)):
        total += column[index, 0] * inputs[index]
    return total
