"""Speaking a sentence from the units that were selected for it."""

import numpy as np

from unitsel.arrays import Records
from unitsel.config import Config
from unitsel.formats.audio import FULL_SCALE
from unitsel.frames import FRAME_RATE, sample_at
from unitsel.intonation import SEMITONE, rise_shifts
from unitsel.models.streams import Models
from unitsel.plan import Plan
from unitsel.rendering import Rendering
from unitsel.selection.preselection import NONE
from unitsel.selection.search import Selection
from unitsel.selection.units import MARGIN, Inventory
from unitsel.waveform.joining import Joined, join
from unitsel.waveform.pauses import fit_pauses
from unitsel.waveform.pieces import Piece
from unitsel.waveform.psola import overlap_add


def speak(
    plan: Plan, selection: Selection, inventory: Inventory, models: Models, config: Config
) -> Rendering:
    """Fetch or generate each run, join them, then impose rate, pitch and pauses."""
    runs, ids, details = selection.runs, selection.ids, selection.details
    rate = models.sample_rate
    recorded = {
        number: recorded_piece(inventory, details[run.start : run.stop], rate)
        for number, run in enumerate(runs)
        if ids[run.start] != NONE
    }
    pieces = dict(recorded)
    if len(recorded) < len(runs):
        from unitsel.waveform.fallback import Generator

        generator = Generator(plan, models, config)
        for number in set(range(len(runs))) - set(recorded):
            neighbours = recorded.get(number - 1), recorded.get(number + 1)
            pieces[number] = generator.piece(runs[number], *neighbours)
    joined = join([pieces[n] for n in range(len(runs))], rate, models.alpha, config.joining)
    return fit_pauses(_delivered(joined, plan, rate, config), plan.pauses, rate)


def recorded_piece(inventory: Inventory, details: Records, sample_rate: int) -> Piece:
    """The audio of some units that follow each other in a recording."""
    first = int(details["frame"][0]) - MARGIN
    boundaries = np.cumsum([MARGIN, *details["lengths"].sum(axis=1).tolist()])
    stop = first + int(boundaries[-1]) + MARGIN
    pcm = inventory.audio.read(sample_at(first, sample_rate), sample_at(stop, sample_rate))
    return Piece(pcm * np.float32(1 / FULL_SCALE), inventory.frames.read(first, stop), boundaries)


def _delivered(joined: Joined, plan: Plan, sample_rate: int, config: Config) -> Rendering:
    """The speech at the planned rate and pitch; untouched if nothing is asked."""
    rise = config.joining.question_rise if plan.rises else 0
    if not rise and not plan.pitch.any() and (plan.rate == 1).all():
        return joined
    starts = joined.boundaries[::2] * FRAME_RATE // sample_rate
    spans = [(starts[phones.start], starts[phones.stop]) for phones in plan.rises]
    shifts = rise_shifts(joined.log_f0, joined.log_f0 > 0, spans, rise)
    shifts[: starts[-1]] += SEMITONE * np.repeat(plan.pitch, np.diff(starts))
    lengths = np.diff(joined.boundaries) / np.repeat(plan.rate, 2)
    moved = np.cumsum([0, *lengths]).round().astype(np.intp)
    samples = overlap_add(
        joined.samples, joined.log_f0, shifts, joined.boundaries, moved, sample_rate
    )
    return Rendering(samples, moved)
