"""The network in compiled code, one decision at a time. It gives the same on every processor."""

import math
from typing import NamedTuple

import numpy as np

from yard_agents.options.network import OptionsNetwork
from yard_env.compiled import inlined, inner
from yard_env.compiled.products import Floats, multiply
from yard_env.sim.options import View


class Layers(NamedTuple):
    """Each layer of `OptionsNetwork`, with a row for each input and then one for its bias."""

    option: Floats
    crane: Floats
    quay: Floats
    summarise: Floats
    inform: Floats
    compare: Floats
    score: Floats
    skip: Floats
    critic: Floats
    value: Floats

    @classmethod
    def of(cls, network: OptionsNetwork) -> "Layers":
        matrices = []
        for layer in map(network.get_submodule, cls._fields):
            rows = {name: tensor.detach().cpu().numpy() for name, tensor in layer.named_parameters()}
            bias = rows.get("bias", np.zeros(len(rows["weight"]), np.float32))
            matrices.append(np.ascontiguousarray(np.vstack([rows["weight"].T, bias])))
        return cls._make(matrices)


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
    width, half = weights.option.shape[1], weights.crane.shape[1]
    shapes = ((options, width), len(weights.summarise) - 1, 2 * width, half, half, options)
    return Activations._make(np.zeros(shape, np.float32) for shape in shapes)


@inner
def evaluate(weights: Layers, view: View, count: int, out: Activations) -> np.float32:
    """Write the log-probability of each of `count` options. Returns the value."""
    width, half, pooled = out.hidden.shape[1], len(out.small), out.pooled
    pooled[:] = 0
    for n in range(count):
        _layer(weights.option, view.options[n], weights.option[-1], out.hidden[n])
        _add(out.hidden[n], np.float32(1 / count), pooled[:width])
    for row in view.cranes:
        _layer(weights.crane, row, weights.crane[-1], out.small)
        _add(out.small, np.float32(1 / len(view.cranes)), pooled[width : width + half])
    for row in view.quay_cranes:
        _layer(weights.quay, row, weights.quay[-1], out.small)
        _add(out.small, np.float32(1 / len(view.quay_cranes)), pooled[width + half : width + 2 * half])
    _add(view.overall, np.float32(1), pooled[width + 2 * half :])
    _layer(weights.summarise, pooled, weights.summarise[-1], out.summary)

    multiply(out.summary, weights.inform, weights.inform[-1], out.informed)
    top, total = np.float32(-math.inf), 0.0
    for n in range(count):
        _layer(weights.compare, out.hidden[n], out.informed, out.small)
        out.log_probs[n] = _dot(weights.score, out.small) + _dot(weights.skip, view.options[n])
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
