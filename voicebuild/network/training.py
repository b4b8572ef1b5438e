"""Training a network by minibatch gradient descent, in NumPy on one core.

A corpus holds few examples, so the network is small and is held back in three ways: whole fields
of the context are dropped out, hidden units are dropped out, and weights decay.

While it is trained, a network gives standard units. So what it has learnt from some speakers is a
start for another, whose means and deviations differ.
"""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from unitsel.arrays import Bools, Floats
from unitsel.models.network import TAPS, Layer, Layout, Network, output_count, split_outputs
from unitsel.models.questions import Questions
from unitsel.models.streams import Models
from unitsel.text.contexts import FIELDS
from voicebuild.network.adam import AdamW
from voicebuild.network.backpropagation import backward, forward
from voicebuild.network.examples import Example
from voicebuild.network.kinds import Kind
from voicebuild.network.loss import Scale, loss_gradient

_WIDTH, _CONVOLUTIONS = 128, 2
_PEAK_RATE, _WARM_UP = 4e-3, 0.05  # The rate rises over this share of the steps, then falls to 0.
_TUNING_RATE = 1e-3  # The peak for layers that are trained already.
_BATCH_PHONES = 256
_LARGEST_LOGIT = 10.0


def train_layers(
    kind: Kind,
    examples: Sequence[Example],
    questions: Questions,
    epochs: int,
    start: Sequence[Layer] = (),
    width: int = _WIDTH,
) -> list[Layer]:
    """Layers that take answers to standard units. The same examples give the same layers.

    Args:
        start: Such layers, to go on from. Otherwise they are new, and ``width`` wide.
    """
    rng = np.random.default_rng(0)
    count = len(questions.items)
    scales, layout = scales_of(examples)
    phones = sum(len(example.durations) for example in examples)
    yeses = [example.answers(count).sum(axis=0) for example in examples]
    usual = np.divide(np.sum(yeses, axis=0), phones).astype(np.float32)
    if start:
        layers = [Layer(*(part.astype(np.float32) for part in layer)) for layer in start]
        layers[0].bias[:] += usual @ layers[0].weights
        width = len(layers[0].bias)
    else:
        layers = _initial_layers(count, width, output_count(layout), rng)
    optimiser = AdamW(list(chain(*layers)), kind.weight_decay)
    peak = _TUNING_RATE if start else _PEAK_RATE

    per_epoch = min(-(-phones // _BATCH_PHONES), len(examples))
    orders = (rng.permutation(len(examples)) for _ in range(epochs))
    batches = [batch for order in orders for batch in np.array_split(order, per_epoch)]
    for step, members in enumerate(batches):
        batch = [examples[member] for member in members]
        inputs, masks, is_phone = _dropped_out(kind, batch, usual, questions, width, rng)
        done = forward(layers, inputs, masks)
        of_output = np.zeros_like(done.output)
        of_output[is_phone] = loss_gradient(done.output[is_phone], batch, layout, scales)
        gradients = backward(layers, done, of_output)
        optimiser.step(list(chain(*gradients)), peak * _schedule((step + 0.5) / len(batches)))
    layers[0].bias[:] -= usual @ layers[0].weights  # Now it takes plain answers.
    return layers


def as_network(layers: Sequence[Layer], examples: Sequence[Example], models: Models) -> Network:
    """The layers, giving the examples' features in their own units, to refine ``models``."""
    scales, layout = scales_of(examples)
    last = Layer(layers[-1].weights.copy(), layers[-1].bias.copy())
    weights, biases = split_outputs(last.weights, layout), split_outputs(last.bias[None], layout)
    for name, scale in scales.items():
        weights[name].mean[:] *= scale.deviation
        biases[name].mean[:] = biases[name].mean * scale.deviation + scale.mean
        biases[name].log_variance[:] += 2 * np.log(scale.deviation)
    questions = np.arange(len(layers[0].weights))
    return Network(questions, [*layers[:-1], last], layout, _bounds(models, layout))


def scales_of(examples: Sequence[Example]) -> tuple[Mapping[str, Scale], Layout]:
    """What standard units are for each of the examples' streams, and the layout of the output."""
    scales, layout = {}, {}
    for name, first in examples[0].moments.items():
        scales[name] = Scale.of(np.concatenate([example.moments[name] for example in examples]))
        layout[name] = first.shape[1], len(scales[name].mean)
    return scales, layout


def _bounds(models: Models, layout: Layout) -> Floats:
    """The range of the trees' leaves, so that no context can give, say, a negative duration."""
    bounds = np.zeros((2, output_count(layout)), np.float32)
    for name, own in split_outputs(bounds, layout).items():
        stream = models.streams[name]
        own.voiced_logit[:] = [[-_LARGEST_LOGIT], [_LARGEST_LOGIT]]
        for view, leaves in ((own.mean, stream.mean), (own.log_variance, np.log(stream.variance))):
            view[0], view[1] = leaves.min(axis=0), leaves.max(axis=0)
    return bounds


def _initial_layers(inputs: int, width: int, outputs: int, rng: np.random.Generator) -> list[Layer]:
    """Small convolutions and a tiny output layer, so that the first prediction is the mean."""

    def layer(rows: int, columns: int, gain: float) -> Layer:
        weights = rng.standard_normal((rows, columns), np.float32) * (gain / rows**0.5)
        return Layer(weights, np.zeros(columns, np.float32))

    first = layer(inputs, width, 1.5)
    convolutions = [layer(TAPS * width, width, 0.5) for _ in range(_CONVOLUTIONS)]
    return [first, *convolutions, layer(width, outputs, 0.1)]


def _dropped_out(
    kind: Kind,
    batch: Sequence[Example],
    usual: Floats,
    questions: Questions,
    width: int,
    rng: np.random.Generator,
) -> tuple[Floats, list[Floats], Bools]:
    """A batch's inputs, the masks of its hidden layers, and which of its rows are phones.

    A masked row follows each utterance, so that no convolution reads from one into the next.
    """
    gap = np.zeros((1, len(usual)), bool)
    answers = [example.answers(len(usual)) for example in batch]
    inputs = np.concatenate([part for own in answers for part in (own, gap)], dtype=np.float32)
    inputs -= usual
    is_phone = np.ones(len(inputs), bool)
    is_phone[np.cumsum([len(own) + 1 for own in answers]) - 1] = False

    def mask(columns: int, dropout: float) -> Floats:
        kept = rng.random((len(inputs), columns), np.float32) >= dropout
        return (kept & is_phone[:, None]) / np.float32(1 - dropout)

    inputs *= mask(len(FIELDS), kind.field_dropout).take(questions.fields, axis=1)
    return inputs, [mask(width, kind.unit_dropout) for _ in range(1 + _CONVOLUTIONS)], is_phone


def _schedule(progress: float) -> float:
    return min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
