"""Running every analysis that a sweep has the columns for."""

from dataclasses import replace

import numpy as np

from napari_smel.core.analyses import amplitude
from napari_smel.core.analyses.pairing import caution, notes_on_linear, notes_on_pairing
from napari_smel.core.analyses.smel import smel_test
from napari_smel.core.data.arrays import MIN_FREQUENCIES, Mask
from napari_smel.core.data.caveats import has_linear_alone
from napari_smel.core.data.sweep import CONDITIONS, SYMBOLS, Sweep, place_of
from napari_smel.core.errors import SmelError
from napari_smel.core.report.analyses import ANALYSES
from napari_smel.core.report.report import Report
from napari_smel.core.settings import Settings
from napari_smel.core.verdict.bias import with_higher_orders, with_unknown_amplitudes
from napari_smel.core.verdict.evidence import evidence_with
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.result import EvidenceResult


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

    Parameters
    ----------
    sweep : Sweep
        The data, with G33*, G* or both.
    linear : Sweep, optional
        Another sweep to take G* from. Its frequencies may differ.
    modes_per_decade, threshold, folds
        The options of `smel_test`.
    tolerance : float
        The option of `evidence_test`.

    Returns
    -------
    Report

    Examples
    --------
    >>> from napari_smel import read, validate
    >>> report = validate(read("examples/inertia.csv")[0])
    >>> print(report.verdict, report.linear.diagnosis)
    inconsistent inertia
    """
    return add_smel(judge(sweep, Settings(modes_per_decade, threshold, folds, tolerance), linear))


def judge(sweep: Sweep, settings: Settings, paired: Sweep | None = None) -> Report:
    """Do all of `validate` but the published SMEL test, which is slow and does not affect the verdict."""
    _check(sweep, paired)
    report = _with_tests(sweep, settings, paired)
    for row in ANALYSES:
        report = replace(report, **{row.attribute: row.run(report)})
        if row.applies(report):
            report = replace(report, notes=(*report.notes, *row.notes(report)))
    return report


def _with_tests(sweep: Sweep, settings: Settings, paired: Sweep | None) -> Report:
    """Start a report with the evidence tests of G33* and G*."""
    tests_g33 = sweep.g33 is not None and not has_linear_alone(sweep)
    notes = [*sweep.notes, *_exclusions(sweep)]
    if paired:
        notes += notes_on_pairing(paired, [*paired.notes, *_exclusions(paired)], is_used=tests_g33)
    if not tests_g33:
        only = _test(sweep, "linear", settings)
        return Report(sweep, settings, (*notes, *only.notes), linear=only)
    g33 = _test(sweep, "g33", settings)
    linear, linear_notes = _test_linear_beside(paired or sweep, settings)
    notes += [*g33.notes, *(note for note in linear_notes if note not in g33.notes)]
    warning = caution(sweep.omega[sweep.usable("g33")], linear) if linear and not paired else ""
    report = Report(sweep, settings, tuple(notes), g33=g33, linear=linear, paired=paired, caution=warning)
    return _with_amplitudes(report, g33)


def _with_amplitudes(report: Report, table: EvidenceResult) -> Report:
    """Add what the strain amplitudes say to the result of the `table` of hypotheses for G33."""
    sweep, settings, tested = report.sweep, report.settings, report.sweep.usable("g33")
    bias = amplitude.bias_of(sweep, report.linear_fit if report.paired else None)
    if bias is None:
        is_shown = amplitude.shown_regime(sweep)[tested].all()
        return report if is_shown else replace(report, g33=with_unknown_amplitudes(table))

    def test_part(kept: Mask) -> EvidenceResult:
        excluded = ~tested
        excluded[tested] = ~kept
        return _test(replace(sweep, excluded=excluded), "g33", settings)

    found = amplitude.higher_orders(sweep, bias)
    g33 = with_higher_orders(table, found, settings.tolerance, test_part)
    report = replace(report, g33=g33, g33_bias=bias.share)
    if g33.diagnosis == Diagnosis.AMPLITUDE and report.linear and report.linear.diagnosis == g33.diagnosis:
        report = replace(report, caution="")  # the verdict says it already
    if sweep.unverified and found.is_compared:
        note = "A linear sweep has checked the amplitudes, so the verdict is not marked as unverified."
        report = replace(report, sweep=sweep.described(unverified=False), notes=(*report.notes, note))
    return report


def add_smel(report: Report) -> Report:
    """Complete a report of `judge` with the published SMEL test."""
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
    return replace(report, smel=smel).completed()


def _check(sweep: Sweep, paired: Sweep | None) -> None:
    if not isinstance(sweep, Sweep) or not isinstance(paired, Sweep | None):
        raise SmelError("validate takes one Sweep. read returns a list of them: pass one of its items.")
    if sweep.g33 is None and sweep.linear is None:
        raise SmelError(
            f"{place_of(sweep)}: G31 alone has no Kramers-Kronig relation. Add G33 or G* columns."
        )
    if paired and paired.linear is None:
        raise SmelError(f"{place_of(paired)} has no G′ and G″ to pair. Choose a linear frequency sweep.")


def _test_linear_beside(source: Sweep, settings: Settings) -> tuple[EvidenceResult | None, list[str]]:
    """Test the G* that goes with a G33. If it cannot be tested, a note says so, and G33 is still judged."""
    if source.linear is None:
        return None, []
    if np.unique(source.omega[source.usable("linear")]).size < MIN_FREQUENCIES:
        return None, [f"G* is not tested: it has fewer than {MIN_FREQUENCIES} frequencies."]
    try:
        linear = _test(source, "linear", settings)
    except SmelError as error:
        return None, [f"G* is not tested. {error}"]
    return linear, [*linear.notes, *notes_on_linear(linear)]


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
    errors = None if errors is None else errors[use]
    conditions = {key: values[use] for key, values in sweep.columns().items() if key in CONDITIONS}
    try:
        return evidence_with(
            sweep.omega[use], sweep.moduli[kind][use], kind, settings.tolerance, errors, conditions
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
