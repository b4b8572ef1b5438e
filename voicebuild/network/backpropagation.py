"""The forward pass of ``unitsel.models.network`` with dropout, and backpropagation through it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats
from unitsel.models.network import TAPS, Layer, with_neighbours


@dataclass(frozen=True, eq=False)
class ForwardPass:
    """The output, and what the backward pass needs.

    Attributes:
        inputs: What each layer read.
        gates: For each hidden layer, its mask where its rectifier was open, and 0 elsewhere.
    """

    output: Floats
    inputs: list[Floats]
    gates: list[Floats]


def forward(layers: Sequence[Layer], answers: Floats, masks: Sequence[Floats]) -> ForwardPass:
    """Run the network, multiplying each hidden layer's (phones, width) activations by its mask."""
    inputs, gates = [answers], []
    hidden = np.zeros_like(masks[0])
    for depth, (layer, mask) in enumerate(zip(layers[:-1], masks, strict=True)):
        if depth:
            inputs.append(with_neighbours(hidden))
        drive = layer(inputs[-1])
        gates.append(mask * (drive > 0))
        hidden = hidden + gates[-1] * drive
    return ForwardPass(layers[-1](hidden), [*inputs, hidden], gates)


def backward(layers: Sequence[Layer], done: ForwardPass, of_output: Floats) -> list[Layer]:
    """The gradient for every layer's parameters, from that for the output."""
    gradients = [Layer(done.inputs[-1].T @ of_output, of_output.sum(axis=0))]
    of_hidden = of_output @ layers[-1].weights.T
    for depth in reversed(range(len(done.gates))):
        of_drive = of_hidden * done.gates[depth]
        gradients.append(Layer(done.inputs[depth].T @ of_drive, of_drive.sum(axis=0)))
        if depth:
            of_taps = (of_drive @ layers[depth].weights.T).reshape(len(of_drive), TAPS, -1)
            of_hidden[:-1] += of_taps[1:, 0]
            of_hidden += of_taps[:, 1]
            of_hidden[1:] += of_taps[:-1, 2]
    return gradients[::-1]
