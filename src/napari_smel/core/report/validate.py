"""Running every analysis that a sweep has the columns for."""

from dataclasses import replace

import numpy as np

from napari_smel.core.analyses.separability import separability, separable_fit
from napari_smel.core.analyses.smel import smel_test
from napari_smel.core.data.arrays import MIN_FREQUENCIES, Floats
from napari_smel.core.data.caveats import has_linear_alone
from napari_smel.core.data.sweep import SYMBOLS, Sweep, place_of
from napari_smel.core.errors import SmelError
from napari_smel.core.report.caution import caution
from napari_smel.core.report.report import Report
from napari_smel.core.settings import Settings
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.core.verdict.evidence import evidence_test
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.wording import frequencies

PAIRED_NOTE = "Paired G*: "


def validate(
    sweep: Sweep,
    *,
    linear: Sweep | None = None,
    modes_per_decade: int = Settings.modes_per_decade,
    threshold: float = Settings.threshold,
    folds: str = Settings.folds,
    tolerance: float = Settings.tolerance,
) -> Report:
    """Run every analysis that the sweep has the columns for.

    `linear` is another sweep to take G* from; its frequencies may differ. The other options are
    those of `smel_test` and `evidence_test`.
    """
    return add_smel(judge(sweep, Settings(modes_per_decade, threshold, folds, tolerance), linear))


def judge(sweep: Sweep, settings: Settings, paired: Sweep | None = None) -> Report:
    """The quick first half of `validate`: all but the published test."""
    _check(sweep, paired)
    notes = [*sweep.notes, *_exclusions(sweep), *_pairing(sweep, paired)]
    if not _tests_g33(sweep):
        only = _test(sweep, "linear", settings)
        return Report(sweep, settings, (*notes, *only.notes), linear=only)
    g33 = _test(sweep, "g33", settings)
    linear, linear_notes = _test_linear_beside(paired or sweep, settings)
    fit = linear.fit if linear and linear.has_sound_fit else None
    modes = separable_fit(g33)
    q0, q0_notes = _q0(sweep, paired, fit)
    return Report(
        sweep,
        settings,
        (*notes, *g33.notes, *(note for note in linear_notes if note not in g33.notes), *q0_notes),
        g33=g33,
        linear=linear,
        separability=separability(sweep, g33, modes, fit) if sweep.g31 is not None or linear else None,
        q0=q0,
        paired=paired,
        predicting_modes=None if g33.verdict == Verdict.INCONSISTENT else modes,
        caution=caution(sweep.omega[sweep.usable("g33")], linear) if linear and not paired else "",
    )


def add_smel(report: Report) -> Report:
    """The slow second half of `validate`."""
    if report.g33 is None:
        return report
    sweep, settings, use = report.sweep, report.settings, report.sweep.usable("g33")
    try:
        smel = smel_test(
            sweep.omega[use],
            sweep.moduli["g33"][use],
            modes_per_decade=settings.modes_per_decade,
            threshold=settings.threshold,
            folds=settings.folds,
        )
    except SmelError as error:
        raise SmelError(f"{place_of(sweep)}: {error}") from None
    return replace(report, smel=smel)


def _check(sweep: Sweep, paired: Sweep | None) -> None:
    if not isinstance(sweep, Sweep) or not isinstance(paired, Sweep | None):
        raise SmelError("validate takes one Sweep. read returns a list of them: pass one of its items.")
    if sweep.g33 is None and sweep.linear is None:
        raise SmelError(
            f"{place_of(sweep)}: G31 alone has no Kramers-Kronig relation. Add G33 or G* columns."
        )
    if paired and paired.linear is None:
        raise SmelError(f"{place_of(paired)} has no G′ and G″ to pair. Choose a linear frequency sweep.")


def _tests_g33(sweep: Sweep) -> bool:
    return sweep.g33 is not None and not has_linear_alone(sweep)


def _pairing(sweep: Sweep, paired: Sweep | None) -> list[str]:
    if not paired:
        return []
    if not _tests_g33(sweep):
        return [f"G* is not taken from “{paired.name}”: this sweep has no G33 to pair it with."]
    own = [PAIRED_NOTE + note for note in (*paired.notes, *_exclusions(paired))]
    return [f"G* is taken from the paired sweep “{paired.name}”.", *own]


def _test_linear_beside(source: Sweep, settings: Settings) -> tuple[EvidenceResult | None, list[str]]:
    """The test of the G* that goes with a G33, and notes on it. An unusable G* costs G33 nothing."""
    if source.linear is None:
        return None, []
    if np.unique(source.omega[source.usable("linear")]).size < MIN_FREQUENCIES:
        return None, [f"G* is not tested: it has fewer than {MIN_FREQUENCIES} frequencies."]
    try:
        linear = _test(source, "linear", settings)
    except SmelError as error:
        return None, [f"G* is not tested. {error}"]
    notes = list(linear.notes)
    if not linear.has_sound_fit:
        notes.append("G* is inconsistent, so it is neither interpolated nor used to judge separability.")
    elif linear.verdict == Verdict.INCONSISTENT and linear.trusted:
        where = frequencies(*linear.trusted)
        notes.append(f"G* is inconsistent, so its fit is used only from {where}, where it can be trusted.")
    return linear, notes


def _test(sweep: Sweep, kind: str, settings: Settings) -> EvidenceResult:
    if sweep.computed:
        raise SmelError(
            f"{place_of(sweep)}: one part was computed from the other, so a verdict would be circular. "
            "Check a sweep in which both were measured."
        )
    use = sweep.usable(kind)
    if not use.any():
        raise SmelError(
            f"{place_of(sweep)}: no point with {SYMBOLS[kind]}* is left to test. Measure or include more."
        )
    errors = getattr(sweep, f"{kind}_error")
    try:
        return evidence_test(
            sweep.omega[use],
            sweep.moduli[kind][use],
            kind=kind,
            tolerance=settings.tolerance,
            error=None if errors is None else errors[use],
        )
    except SmelError as error:
        raise SmelError(f"{place_of(sweep)}: {error}") from None


def _exclusions(sweep: Sweep) -> list[str]:
    notes = []
    if count := int(sweep.excluded.sum()):
        notes.append(f"{count} of {sweep.omega.size} points {'is' if count == 1 else 'are'} excluded.")
    for key, values in sweep.moduli.items():
        if not sweep.source and (count := int(np.isnan(values).sum())):  # a reader says so itself, by line
            notes.append(f"{SYMBOLS[key]}* is missing at {count} of {values.size} points.")
    return notes


def _q0(sweep: Sweep, paired: Sweep | None, fit: CausalFit | None) -> tuple[Floats | None, list[str]]:
    """|G33*|/|G*|, from measured G* where the point has its own, else from inside the causal fit."""
    if (paired or sweep).linear is None:
        return None, []
    omega, use, notes = sweep.omega, sweep.usable("g33"), []
    size = np.full(omega.size, np.nan) if paired else np.abs(sweep.moduli["linear"])
    if fit:
        gaps = use & np.isnan(size) & fit.covers(omega)
        size[gaps] = np.abs(fit(omega[gaps])[0])
        if gaps.any():
            notes.append(f"G* is interpolated through its causal fit at {gaps.sum()} frequencies.")
        if beyond := int((use & np.isnan(size)).sum()):
            notes.append(
                f"Q₀ is left out at {beyond} frequencies outside the window of G*, which is not extrapolated."
            )
    q0 = np.divide(np.abs(sweep.moduli["g33"]), size, out=np.full(omega.size, np.nan), where=use & (size > 0))
    return q0, notes
