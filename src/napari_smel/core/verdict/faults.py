"""The forward models: what each fault does to a sound modulus.

Each function lists the forms that one fault can take in a sweep. A form is either a `Fault`, or a
`Family` of faults that differ in one size. x is ω over the highest ω.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.models.causal_fit import smooth_curves
from napari_smel.core.models.regression import stack, unstack
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.score import Fault, Floor, Scorer

STEP_MARGIN = 4  # the points on either side of a step; fewer are a ruined end
SHORT_SIDE = 0.25  # of the points: a step this near an end spoils only that end
END_LENGTHS = (2, 3, 4, 5, 6, 8, 10, 13, 18, 25, 35, 50, 70)
TYPICAL_LINEAR_LIMIT = 0.02  # the strain at which a row of the table has its stated prior
FAR_BEYOND_LINEAR = 1.0  # the strain that hardly any structure bears
LONGEST_END = 0.62  # as a share of the points


@dataclass(frozen=True, eq=False)
class Family:
    """`forward(g, size)` is the fault at any size, and leaves g as it is at a size of 0.

    The prior of the size is a Cauchy law of this `width`. The search starts from the `sizes`.
    """

    forward: Callable[[Complexes, float], Complexes]
    width: float
    sizes: tuple[float, ...]
    weight: float = 1.0
    spoils_all: bool = False

    def at(self, size: float) -> Fault:
        """Return the fault of one size."""
        return Fault(lambda g: self.forward(g, size), size=size, spoils_all=self.spoils_all)

    def linearised(self, curve: Complexes) -> Floats:
        """Return, as a stacked column, what a size of one `width` adds to a curve in the first order."""
        step = 1e-3
        return stack(self.forward(curve[:, None], step) - curve[:, None]) * (self.width / step)

    def is_finer_than_grid(self, size: float) -> bool:
        """Whether a size is so small that a search from `sizes` would take it for 0."""
        return any(
            0.05 < size / start < 0.6 for start in self.sizes if abs(start) == min(map(abs, self.sizes))
        )


Forms = Iterator[Fault | Family]


def _either_way(*sizes: float) -> tuple[float, ...]:
    return (*(-size for size in reversed(sizes)), *sizes)


def _factor(shape: np.ndarray, width: float, *sizes: float) -> Family:
    """Both parts are multiplied by exp(size · shape)."""
    return Family(lambda g, size: g * np.exp(size * shape)[:, None], width, _either_way(*sizes))


def _x(data: Scorer) -> Floats:
    return data.points.omega / data.points.omega[-1]


def relabelled(distort: Callable[[Complexes, Floats], Complexes]) -> Callable[[Scorer], Forms]:
    """A column holds something else than its name says. `distort` takes the modulus and ω."""
    return lambda data: iter([Fault(lambda g: distort(g, data.points.omega[:, None]))])


def other_basis(name: str) -> Callable[[Scorer], Forms]:
    """There is no fault, but the material needs other causal functions."""
    return lambda data: iter([Fault(basis=name)])


def gain(data: Scorer) -> Forms:
    """The storage part is multiplied by exp(size)."""
    yield Family(lambda g, size: g.real * np.exp(size) + 1j * g.imag, 0.5, _either_way(0.3, 0.8, 2.3, 6.9))


def phase(data: Scorer) -> Forms:
    """The phase is too large by `size` radians."""
    yield _factor(np.full(len(data.points), 1j), 0.2, 0.15, 0.4, 1.2)


def phase_resolution(data: Scorer) -> Forms:
    """The phase is off by half a degree or a little more, as that of any instrument may be."""
    for degrees in (0.5, 1):
        yield Fault(terms=stack(1j * data.points.relative)[:, None] * np.radians(degrees))


def lag(data: Scorer) -> Forms:
    """A delay between the signals turns the phase by size · x."""
    yield _factor(1j * _x(data), 0.3, 0.3, 0.9)


def collapse(data: Scorer) -> Forms:
    """Both parts are divided by 1 + c x², which is exp(size) at the top."""
    square = _x(data)[:, None] ** 2
    yield Family(lambda g, size: g / (1 + np.expm1(size) * square), 0.7, (0.5, 1.4))


def drift(data: Scorer) -> Forms:
    """Both parts grow by exp(size) along a clock, which stands at 0 for the highest frequency."""
    points = data.points
    if (time := points.condition("time")) is not None and np.ptp(time) > 0:
        clocks = [(time - time[-1]) / np.ptp(time)]
    else:  # a point takes 1/ω, or that and a least time, or always the same
        elapsed = [
            np.cumsum(1 / points.omega[::-1] + least / points.omega[0])[::-1] for least in (0, 0.1, 1e3)
        ]
        clocks = [(one - one[-1]) / one[0] for one in elapsed]
    if points.has_two_passes:  # two passes, which are furthest apart at the slow points
        clocks.append((points.repeated - 0.5) * 2 * points.omega[0] / points.omega)
    for clock in clocks:
        yield _factor(clock, 0.4, 0.3, 1)


def steps(data: Scorer) -> Forms:
    """Both parts jump by exp(size), at one of the two places where that explains the most."""
    count = len(data.points)
    cuts = np.arange(STEP_MARGIN, count - STEP_MARGIN + 1)
    above = np.arange(count)[:, None] >= cuts
    changes = stack(above * data.points.relative[:, None])
    gains = (data.sound.pull @ changes) ** 2 / (np.sum(changes * (data.precision @ changes), axis=0) + 1e-9)
    for best in np.argsort(-gains)[:2]:
        short_side = above[:, best] - float(cuts[best] < count / 2)
        in_the_middle = np.abs(short_side).mean() > SHORT_SIDE
        yield replace(_factor(short_side, 0.5, 0.5, 2.3, 6.9), spoils_all=in_the_middle)


def amplitude(data: Scorer) -> Forms:
    """Strain divides the G′ of each mode by 1 + u, and its G″ by a power of that.

    u goes with the square of the strain that the mode feels, or with the strain itself far beyond the
    linear range. Without a column of strains, either the strain or the stress is taken to be constant.
    """
    points, strain = data.points, data.points.condition("strain")
    if strain is None:
        strains = [(np.ones(len(points)), 1.0), (1 / points.envelope, 0.3)]
    else:  # the larger the strain, the more materials it takes beyond their linear range
        strains = [(strain, min(felt_strain(points, strain).max() / TYPICAL_LINEAR_LIMIT, 30))]
    for gamma, weight in strains:
        felt = felt_strain(points, gamma)
        far_beyond = [(1, 0.5), (1, 1)] if strain is not None and felt.max() > FAR_BEYOND_LINEAR else []
        for strain_power, loss_power in [(2, 0.5), (2, -0.25), *far_beyond] if felt.any() else []:
            shape = np.abs(gamma / gamma[felt.argmax()])[:, None] ** strain_power
            sizes = (0.25, 0.8, 2.3) if far_beyond else (0.25, 0.8)
            yield Family(partial(_softened, shape, loss_power), 0.3, sizes, weight)


def felt_strain(points: Points, strain: Floats) -> Floats:
    """Return the strain that the structure feels, which is small in a liquid however far it flows.

    For a Maxwell mode G31 grows as 4z²/(1 + 4z²), where z = ωτ is G′/G″.
    """
    storage, loss = points.parts.reshape(2, -1)
    return np.abs(strain) * 2 * storage / (np.hypot(2 * storage, loss) + 1e-100)


def _softened(shape: Floats, loss_power: float, g: Complexes, size: float) -> Complexes:
    softening = 1 + np.expm1(size) * shape * 4 * g.real**2 / (4 * g.real**2 + g.imag**2 + 1e-300)
    return g.real / softening + 1j * g.imag / softening**loss_power


def uneven_isotherms(data: Scorer) -> Forms:
    """Loading and density raise or lower each segment of a master curve by a few percent.

    The noise estimate takes such offsets for scatter, so their size allows for the lowest noise level.
    """
    if len(data.points.segments) > 1:
        lifts = stack(np.transpose(data.points.segments) * data.sound.curve[:, None])
        yield Fault(terms=0.04 / data.noise.least_level * lifts)


def wrong_shifts(data: Scorer) -> Forms:
    """Some segments of a master curve lie at the wrong frequencies, and all a little too high or too low."""
    if len(data.points.segments) < 2:
        return
    members = np.transpose(data.points.segments)
    slides, lifts = (stack(members * one[:, None]) for one in (log_slope(data), data.sound.curve))
    gains = (data.sound.pull @ slides) ** 2 / (np.sum(slides * (data.precision @ slides), axis=0) + 1)
    for suspects in (1, 3, gains.size):
        sizes = np.where(gains >= np.sort(gains)[-suspects:][0], 0.3, 0.03)
        yield Fault(terms=np.hstack([slides * sizes, 0.01 * lifts]))


def log_slope(data: Scorer) -> Complexes:
    """Return the derivative of the sound fit by ln ω, over the envelope."""
    x, envelope = np.log(data.points.omega), data.points.envelope
    below, above = np.maximum(x - 0.3, x[0]), np.minimum(x + 0.3, x[-1])
    curve = data.sound.curve * envelope
    return (np.interp(above, x, curve) - np.interp(below, x, curve)) / (above - below) / envelope


def smooth_departure(data: Scorer) -> Forms:
    """Each part has a smooth error of its own, of no particular shape."""
    curves = smooth_curves(data.points.omega)
    for size in (0.015, 0.06, 0.3):
        yield Fault(terms=size * curves)
    yield Fault(terms=0.08 * smooth_curves(data.points.omega, 0.15), weight=0.1)


def outliers(data: Scorer) -> Forms:
    """One point is off by a lot. It is at an end, or where the sound fit is pulled hardest."""
    count = len(data.points)
    pulls = np.abs(unstack(data.sound.pull / np.sqrt(np.abs(data.precision.diagonal()) + 1e-9)))
    for index in {0, count - 1, *np.argsort(-pulls)[:2].tolist()}:
        rows = data.points.index_by_row == index
        for size in (0.2, 1.5):
            yield Fault(scatter=np.where(rows, size, 0))


def _end_lengths(data: Scorer) -> list[int]:
    return [length for length in END_LENGTHS if length <= LONGEST_END * len(data.points)]


def ruined_end(data: Scorer, *, top: bool) -> Forms:
    """The last few points scatter widely, in proportion to each part or to the modulus."""
    parts = np.maximum(data.points.parts, np.abs(stack(data.sound.curve)))
    shapes = [0.5 * np.hypot(parts, 0.1), np.full(parts.size, 0.7)]
    if data.points.kind == "g33":  # both parts cross zero, so neither is small for long
        shapes = [0.6 * np.hypot(parts, 0.3)]
    for length in _end_lengths(data):
        rows = data.points.index_by_row < length
        for shape in [shapes[0] if length < 8 else np.full(parts.size, 0.15), *shapes[1:]]:
            yield Fault(scatter=np.where(rows[::-1] if top else rows, shape, 0))


def inertia(data: Scorer) -> Forms:
    """The instrument leaves a term in ω² on G′, and a delay between its signals one in ω³ on G″.

    Where the term is large, many instruments report G′ without its sign, or as zero, or as noise.
    Just below a ruined top, it is far more probable than elsewhere.
    """
    count, x = len(data.points), _x(data)
    shape = x**2 / data.points.envelope
    terms = _inertia_terms(shape / shape.max(), x)
    for on_storage, on_loss, weight in ((1, 0, 1.5), (0.3, 0.3, 1.5), (0.03, 0.3, 20), (3, 3, 1.5)):
        yield Fault(
            terms=terms * (on_storage, on_loss), weight=100 if data.points.is_ruined_above else weight
        )
    for length in [1, *_end_lengths(data)]:
        ruined, last = np.arange(count) >= count - length, count - length - 1
        terms = _inertia_terms(np.where(ruined, 0, shape / shape[last]), x / x[last])
        if length <= 5:
            yield Fault(terms=terms, scatter=np.concatenate([2.0 * ruined, 0 * x]), weight=0.4)
        if length > 1:
            yield Fault(terms=0.2 * terms, scatter=np.where(np.tile(ruined, 2), 0.7, 0))


def _inertia_terms(on_storage: Floats, x: Floats) -> Floats:
    return stack(np.column_stack([on_storage, 0.2 * 1j * on_storage * x]))


def noise_floor(data: Scorer) -> Forms:
    """There is more noise of a fixed size than the noise model has found."""
    shape = np.tile(data.points.envelope.min() / data.points.envelope, 2)
    for size in (0.05, 0.3):
        yield Fault(scatter=size * shape)


def unsigned_floor(data: Scorer) -> Forms:
    """The instrument reports sizes only, so points in a deep noise floor are too large and never negative."""
    if data.noise.floor.max() > 0.1 and (data.y > 0).all():
        yield Fault(unsigned=True)


def steady_floor(data: Scorer) -> Forms:
    """Friction adds a constant to G″, or a spurious torque or a limit turns p into (pⁿ + fⁿ)^(1/n).

    That happens to G″, to both parts, or to |G*|.
    """
    envelope, g = data.points.envelope, data.points.relative
    if (data.y <= 0).any():
        return
    yield Fault(terms=stack(1j * data.points.modulus.imag.min() / envelope)[:, None])
    shape = np.tile(1 / envelope, 2)
    for affected in (np.repeat([0, 1], g.size), np.ones(2 * g.size)):
        least = np.min((data.y / shape)[affected > 0])
        for power, share in ((2, 0.8), (2, 0.98), (50, 1)):
            floor = share * least * shape * affected
            true = data.y * _below(floor / data.y, power)
            yield Fault(floor=Floor(true, partial(_parts_on_floor, floor, power)))
    floor = np.abs(data.points.modulus).min() / envelope
    true = stack(g * _below(floor / np.abs(g), 50))
    yield Fault(floor=Floor(true, lambda sound: sound * np.maximum(1, floor / (np.abs(sound) + 1e-100))))


def _below(share: Floats, power: float) -> Floats:
    """Return the true value over the reading, where the floor is this share of the reading."""
    return np.where(share > 0.99, 0.5, np.maximum(1 - share**power, 0) ** (1 / power))


def _parts_on_floor(floor: Floats, power: float, sound: Complexes) -> Complexes:
    larger = np.maximum(np.maximum(stack(sound), floor), 1e-100)
    return unstack(larger * ((stack(sound) / larger) ** power + (floor / larger) ** power) ** (1 / power))
