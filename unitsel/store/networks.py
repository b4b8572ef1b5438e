"""The networks' part of a voice file. A voice need not have any."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from unitsel.arrays import Ints
from unitsel.models.network import TAPS, Layer, Network, output_count
from unitsel.models.streams import Stream
from unitsel.store.arrays import StoredArray, write_array
from unitsel.store.database import Database


def write_networks(connection: Any, networks: Sequence[Network], asked: Ints) -> list[Any]:
    """Store each layer as an array whose last row is the bias, and return the rest as JSON values.

    ``asked`` lists the questions that are stored, in order.
    """
    descriptions = []
    for number, network in enumerate(networks):
        for depth, layer in enumerate(network.layers):
            write_array(connection, f"network{number}/{depth}", [np.vstack(layer).astype("<f4")])
        write_array(connection, f"network{number}/bounds", [network.bounds.astype("<f4")])
        description = {
            "questions": np.searchsorted(asked, network.questions).tolist(),
            "layers": len(network.layers),
            "layout": network.layout,
            "share": network.share,
        }
        descriptions.append(description)
    return descriptions


def read_networks(database: Database, descriptions: Sequence[Any]) -> list[Network]:
    """Load what ``write_networks`` stored."""
    networks = []
    for number, description in enumerate(descriptions):
        depths = range(description["layers"])
        arrays = [StoredArray(database, f"network{number}/{depth}").read() for depth in depths]
        layers = [Layer(array[:-1], array[-1]) for array in arrays]
        layout = {name: (trees, size) for name, (trees, size) in description["layout"].items()}
        questions = np.array(description["questions"], np.intp)
        bounds = StoredArray(database, f"network{number}/bounds").read()
        networks.append(Network(questions, layers, layout, bounds, description["share"]))
    return networks


def is_sound_network(network: Network, streams: Mapping[str, Stream], questions: int) -> bool:
    """Whether the layers fit the questions, each other and the streams."""
    width = len(network.layers[0].bias)
    shapes = [(len(network.questions), width)]
    shapes += [(TAPS * width, width)] * (len(network.layers) - 2)
    shapes += [(width, output_count(network.layout))]
    known = {name: (len(s.forest.roots), s.mean.shape[1]) for name, s in streams.items()}
    return bool(
        [layer.weights.shape for layer in network.layers] == shapes
        and network.bounds.shape == (2, output_count(network.layout))
        and network.layout.items() <= known.items()
        and ((network.questions >= 0) & (network.questions < questions)).all()
    )
