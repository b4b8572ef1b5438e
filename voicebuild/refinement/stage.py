"""Refining maximum-likelihood models: MGE training of the spectrum, and the networks.

Each is sequential, so they run side by side.
"""

from dataclasses import replace
from functools import partial
from operator import call

from unitsel.config.building import TrainingConfig
from unitsel.models.questions import Questions
from unitsel.models.streams import Models
from voicebuild.execution.workers import Workers
from voicebuild.network.kinds import PROSODY, SPECTRUM, Kind
from voicebuild.network.training import as_network, train_layers
from voicebuild.prior.file import Prior
from voicebuild.prior.networks import fitted_to_speaker
from voicebuild.refinement.mge import minimise_generation_error
from voicebuild.training.stage import Trained


def refine(
    trained: Trained, config: TrainingConfig, workers: Workers, prior: Prior | None = None
) -> Models:
    """The models with whichever refinements the configuration asks for."""
    kinds = _network_kinds(trained, config)
    tasks = [partial(_with_mge, trained, config.generation_error_iterations)]
    tasks += [partial(_with_network, trained, kind, config.network_epochs, prior) for kind in kinds]
    models, *others = workers.map(call, tasks, "MGE and the networks", "models")
    networks = [network for other in others for network in other.networks]
    return replace(models, questions=(others or [models])[0].questions, networks=networks)


def _network_kinds(trained: Trained, config: TrainingConfig) -> list[Kind]:
    """The spectrum needs one only in a small voice, and can take one only if it is plain."""
    if not config.network_epochs:
        return []
    is_plain = config.spectrum == "mcep" and trained.models.densities is None
    return [SPECTRUM, PROSODY] if trained.is_small and is_plain else [PROSODY]


def _with_mge(trained: Trained, passes: int) -> Models:
    if not passes:
        return trained.models
    return minimise_generation_error(trained.models, trained.utterances, passes)


def _with_network(trained: Trained, kind: Kind, epochs: int, prior: Prior | None) -> Models:
    """The models with one network. A prior's asks its own questions, which follow the trees'."""
    models = trained.models
    numbers, asked = kind.asked(prior.questions if prior else models.questions)
    examples = [kind.summarise(each, each.features(), asked) for each in trained.utterances]
    start = prior.networks[kind.name] if prior else ()
    if prior:
        numbers += len(models.questions.items)
        joint = Questions([*models.questions.items, *prior.questions.items])
        models = replace(models, questions=joint)
        start = fitted_to_speaker(start, examples) if kind == SPECTRUM else start
    network = as_network(train_layers(kind, examples, asked, epochs, start), examples, models)
    return replace(models, networks=[replace(network, questions=numbers, share=kind.share)])
