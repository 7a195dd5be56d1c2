"""Weighing the hypotheses against each other by Bayes' rule, and the size of what each one finds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.models.regression import stack, unstack
from napari_smel.core.verdict.faults import Family
from napari_smel.core.verdict.hypotheses import (
    HYPOTHESES,
    OUTLIER,
    SMOOTH_DEPARTURE,
    SOUND,
    WRONG_SHIFTS,
    Hypothesis,
    Reach,
)
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.score import Fault, Fit, Scorer

WORTH_FITTING = -1.5  # the approximate log odds of a fault, from which every hypothesis is fitted in full
GROSS = 8  # and from which the approximation is too poor to choose among them
NEGLIGIBLE = 6  # the log odds behind the best, from which a form no longer matters
ROUGH = 0.13  # complex noise that may be a fault in disguise, and so calls for full fits too
POOR_FIT = 1.5  # the same for the level of the noise, over that which the jumps show
REFINEMENTS = 4  # the halvings of a grid of sizes around the best one
SPOILED = 3.0  # the tolerances by which a point has moved when it can no longer be trusted
LEAST_SIZES = (0.15, 0.05)  # of the modulus: each part is also held to its own size, down to this


@dataclass(frozen=True, eq=False)
class Outcome:
    """One form of a hypothesis, fitted. `log_odds` is its log posterior probability, up to a constant."""

    hypothesis: Hypothesis
    log_odds: float
    fit: Fit
    data: Scorer

    @cached_property
    def effect(self) -> Floats:
        """How far the fault moves each stacked part, over the envelope."""
        if self.fit.fault.unsigned:  # the mean of |x| less that of x, for Gaussian x
            noise = self.data.noise.floor + 1e-9
            z = np.sqrt(np.maximum((stack(self.fit.sound) / noise) ** 2 - 2 / np.pi, 0))
            return noise * (np.sqrt(2 / np.pi) * np.exp(-z * z / 2) - 2 * z * ndtr(-z))
        return np.abs(stack(self.fit.faulty - self._without_fault))

    @property
    def _without_fault(self) -> Complexes:
        """Any smooth departure could stand for the whole curve, so it is measured from the best sound one."""
        is_free = self.hypothesis is SMOOTH_DEPARTURE
        return self.data.sound.curve if is_free else self.fit.sound

    @cached_property
    def departure(self) -> float:
        """The RMS of the effect. The worst point is left out, because no verdict rests on one point."""
        effect, points, least = self.effect, self.data.points, self.hypothesis.least_sizes
        if least != (1, 1):
            effect = effect / np.maximum(points.parts, np.repeat(least, len(points)))
        elif self.fit.fault.distort or self.hypothesis.reach is Reach.ALL:  # a common factor is no fault
            sound, faulty = stack(self._without_fault), stack(self.fit.faulty)
            effect = faulty - sound * abs(sound @ faulty) / (sound @ sound + 1e-300)
        squares = (effect**2).reshape(2, -1).sum(axis=0)
        if self.hypothesis is WRONG_SHIFTS:  # it is tested segment by segment, so the worst one counts
            return float(max(np.sqrt(squares[members].mean()) for members in points.segments))
        return float(np.sqrt((squares.sum() - squares.max()) / (len(points) - 1)))

    @cached_property
    def is_harmful(self) -> bool:
        """Whether this is a fault, and larger than the tolerance."""
        return self.hypothesis.reach is not Reach.NONE and self.departure > self.data.tolerance

    @cached_property
    def spoiled(self) -> Mask:
        """The points that cannot be trusted if this is what happened.

        The modulus may move by 3 tolerances, and either part by twice as much of its own size.
        """
        count, limit, fault = len(self.data.points), SPOILED * self.data.tolerance, self.fit.fault
        if self.hypothesis.reach is not Reach.SOME or fault.spoils_all:
            return np.full(count, self.is_harmful)
        if fault.unsigned:
            return self.data.noise.floor[:count] > limit
        size = np.minimum(np.abs(self.fit.sound), 1)
        own_size = np.maximum(np.abs(stack(self.fit.sound)), np.outer(LEAST_SIZES, size).ravel())
        rows = self.effect > 2 * limit * own_size
        if fault.scatter is not None:
            rows |= fault.scatter > 0
        return (np.abs(unstack(self.effect)) > limit * size) | rows.reshape(2, count).any(axis=0)

    @cached_property
    def scatter(self) -> Floats:
        """The complex noise at each point over the envelope, measured about this fit."""
        shape, residual = self.data.noise.scatter, self.data.y - stack(self.fit.systematic)
        if self.fit.fault.scatter is not None:
            shape = np.hypot(shape, self.fit.fault.scatter)
        level = np.sqrt(np.sum((residual / shape) ** 2) / max(shape.size - self.fit.freedom, 1))
        stated = np.abs(self.data.points.error) / self.data.points.envelope
        return np.maximum(level * np.abs(unstack(shape)), stated)


class _Entry(NamedTuple):
    row: Hypothesis
    log_prior: float
    form: Fault | Family


class Weighing:
    """The `outcomes` of the hypotheses on some points, the most probable first.

    `log_evidence` is the log odds of the harmful outcomes against the harmless ones. Most sweeps are
    plainly sound, and a linear approximation of the scores shows it. Then no fault is
    fitted, and all faults count as harmful, which makes `log_evidence` an upper bound.
    """

    def __init__(self, points: Points, tolerance: float) -> None:
        self.points, self.data = points, Scorer(points, tolerance)
        sound = Outcome(SOUND, self.data.sound.score, self.data.sound, self.data)
        forms = [entry for row in HYPOTHESES if row.prior(points.kind) for entry in self._forms(row)]
        fits_well = sound.fit.level < POOR_FIT and np.median(sound.scatter) < ROUGH
        rough = self._approximate_odds(forms) if fits_well else None
        if (
            rough is not None
            and not points.is_ruined_above
            and _total(rough[~np.isnan(rough)]) < WORTH_FITTING
        ):
            self.log_evidence = _total(rough[~np.isnan(rough)])
            smooth_error = replace(sound.fit, fault=Fault(terms=self.data.noise.smooth))
            self.outcomes = [sound, Outcome(SMOOTH_DEPARTURE, -np.inf, smooth_error, self.data)]
            return
        unfitted = []
        if rough is not None:
            unfitted = list(sound.log_odds + rough[rough < -NEGLIGIBLE])
            forms = [entry for entry, odds in zip(forms, rough, strict=True) if not odds < -NEGLIGIBLE]
        self.outcomes = [sound, *(outcome for entry in forms for outcome in self._fitted(entry))]
        self.outcomes.sort(key=lambda outcome: -outcome.log_odds)
        harmful = _total([*unfitted, *(one.log_odds for one in self.outcomes if one.is_harmful)])
        harmless = _total([one.log_odds for one in self.outcomes if not one.is_harmful])
        self.log_evidence = harmful - harmless

    def ranking(self, outcomes: Iterable[Outcome]) -> list[tuple[float, Outcome]]:
        """Return the total log odds and the best outcome of each hypothesis, the most probable first."""
        rows: dict[Hypothesis, list[Outcome]] = {}
        for outcome in outcomes:
            rows.setdefault(outcome.hypothesis, []).append(outcome)
        totals = [(_total([one.log_odds for one in own]), own[0]) for own in rows.values()]
        return sorted(totals, key=lambda total: -total[0])

    @cached_property
    def plausible(self) -> list[Outcome]:
        """The outcomes that agree with the verdict, and whose probability is not negligible."""
        agreeing = (one for one in self.outcomes if one.is_harmful == (self.log_evidence > 0))
        best = next(agreeing, self.outcomes[0])
        return [best, *(one for one in agreeing if one.log_odds > best.log_odds - NEGLIGIBLE)]

    @cached_property
    def best(self) -> Outcome:
        """The best outcome of the most probable hypothesis."""
        return self.ranking(self.plausible)[0][1]

    @property
    def departure(self) -> float:
        """The size of the likeliest fault on the side that won: a harmful one, or a harmless one."""
        if self.log_evidence > 0:
            return self.best.departure
        faults = (one for one in self.outcomes if one.hypothesis.reach is not Reach.NONE)
        return next((one.departure for one in faults if one.departure and not one.is_harmful), 0.0)

    def _forms(self, row: Hypothesis) -> list[_Entry]:
        """The forms of a hypothesis share its prior."""
        forms, prior = list(row.forms(self.data)), row.prior(self.points.kind)
        return [_Entry(row, log(prior * form.weight / len(forms)), form) for form in forms]

    def _approximate_odds(self, forms: list[_Entry]) -> Floats | None:
        """Return the log odds of each form against a sound measurement, or None if a fault is gross."""
        odds = np.zeros(len(forms))
        for index, entry in enumerate(forms):
            odds[index] = entry.log_prior + self._approximate(entry) - self.data.sound.score
            if odds[index] > GROSS:
                return None
        return odds

    def _approximate(self, entry: _Entry) -> float:
        """Return a quick score, or NaN for no fault, and for one so large that the others show it too."""
        form = entry.form
        if entry.row.reach is Reach.NONE and entry.row is not OUTLIER:
            return np.nan
        if isinstance(form, Family):
            form = Fault(terms=form.linearised(self.data.sound.curve))
        if form.terms is not None or form.scatter is not None:
            return self.data.approximate(form)
        # The signs of a small part of G* move nothing else, so they are scored in full.
        return self.data.fit(form).score if form.unsigned or entry.row.least_sizes != (1, 1) else np.nan

    def _fitted(self, entry: _Entry) -> Iterator[Outcome]:
        """A family is integrated over its size, on a grid that is made finer around the best one."""
        row, log_prior, form = entry
        if isinstance(form, Fault):
            fit = self.data.fit(form)
            yield Outcome(row, log_prior + fit.score, fit, self.data)
            return
        guess = form.width * self.data.likeliest_size(form.linearised(self.data.sound.curve)[:, 0])
        starts = [*form.sizes, *([guess] if form.is_finer_than_grid(guess) else [])]
        fits = {0.0: self.data.sound} | {size: self.data.fit(form.at(size)) for size in starts}
        for step in range(REFINEMENTS):
            sizes = sorted(fits)
            best = max(sizes, key=lambda size: fits[size].score)
            for other in sizes[max(sizes.index(best) - 1, 0) : sizes.index(best) + 2] if best else []:
                # At first, a neighbour that does as well may lie on the far side of a narrow peak.
                if other != best and (step == 0 or fits[other].score < fits[best].score - 2):
                    fits[(other + best) / 2] = self.data.fit(form.at((other + best) / 2))
        best = max(fits, key=lambda size: fits[size].score)
        excess = Outcome(row, 0, fits[best], self.data).departure / (0.97 * self.data.tolerance)
        if 1 < excess < 2:  # the largest harmless size may fit nearly as well
            fits[best / excess] = self.data.fit(form.at(best / excess))
        grid = np.array(sorted(fits))
        edges = np.concatenate([[2 * grid[0]], (grid[1:] + grid[:-1]) / 2, [2 * grid[-1]]])
        shares = np.diff(np.arctan(edges / form.width))
        for size, share in zip(grid, shares / shares.sum(), strict=True):
            yield Outcome(row, log_prior + np.log(share) + fits[size].score, fits[size], self.data)


def _total(log_odds: Floats | list[float]) -> float:
    return float(np.logaddexp.reduce(log_odds, initial=-1e9))
