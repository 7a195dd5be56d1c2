"""Every analysis that a sweep has the columns for, gathered in one report."""

from dataclasses import asdict, dataclass, field, replace
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from napari_smel.core.arrays import MIN_FREQUENCIES, Floats
from napari_smel.core.errors import SmelError
from napari_smel.core.report.sentences import summary
from napari_smel.core.report.separability import Separability, separability, separable_fit, within
from napari_smel.core.settings import Settings
from napari_smel.core.smel import SmelResult, smel_test
from napari_smel.core.sweep import COLUMN_NAMES, SYMBOLS, Sweep
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.core.verdict.evidence import EvidenceResult, Verdict, causal_fit, evidence_test

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """The results for one sweep; None stands for what does not apply.

    `g33` and `linear` are the evidence tests of G33* and G*, and `smel` the published test.
    `paired` is the other sweep that G* came from, if it did. `q0` goes with `sweep.omega`.
    """

    sweep: Sweep
    settings: Settings
    notes: tuple[str, ...]
    g33: EvidenceResult | None
    linear: EvidenceResult | None
    separability: Separability | None
    q0: Floats | None
    paired: Sweep | None
    smel: SmelResult | None = None
    _modes: CausalFit | None = field(default=None)

    @property
    def evidence(self) -> EvidenceResult:
        """The test that decides: that of G33, or of G* where there is no G33."""
        result = self.g33 or self.linear
        assert result is not None
        return result

    @property
    def verdict(self) -> Verdict:
        """Compares equal to "consistent", "inconsistent" or "inconclusive"."""
        return self.evidence.verdict

    @property
    def reason(self) -> str:
        """The verdict's grounds, in one sentence."""
        return self.evidence.reason

    def __repr__(self) -> str:
        lines = [self.reason, *summary(self), *(f"Note: {note}" for note in self.notes)]
        return "\n  ".join([f"{self.sweep.name or 'Sweep'}: {self.verdict}", *lines])

    def to_dict(self) -> dict[str, Any]:
        """The report as plain values, which make strict JSON."""
        sweep, paired, modes = self.sweep, self.paired, predicting_modes(self)
        smel = self.smel and asdict(self.smel)
        prediction = None
        if modes:
            mean, band = modes.g31(sweep.omega)
            prediction = {
                "assumes": "time-strain separability",
                "G31'": mean.real,
                "G31''": mean.imag,
                "error": band,
            }
        return _plain(
            {
                "format": FORMAT,
                "source": sweep.source,
                "name": sweep.name,
                "versions": _versions(),
                "settings": asdict(self.settings),
                "verdict": self.verdict,
                "reason": self.reason,
                "notes": self.notes,
                "data": _data(sweep),
                "excluded": np.flatnonzero(sweep.excluded),
                "g33": self.g33 and {"smel": smel, "evidence": _evidence(self.g33)},
                "linear": self.linear and {"evidence": _evidence(self.linear)},
                "separability": self.separability and asdict(self.separability),
                "g31_prediction": prediction,
                "q0": self.q0,
                "paired": paired
                and {
                    "source": paired.source,
                    "name": paired.name,
                    "data": _data(paired),
                    "excluded": np.flatnonzero(paired.excluded),
                },
            }
        )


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
    if not isinstance(sweep, Sweep) or not isinstance(paired, Sweep | None):
        raise SmelError("validate takes one Sweep. read returns a list of them: pass one of its items.")
    if sweep.g33 is None and sweep.linear is None:
        raise SmelError(f"{_place(sweep)}: G31 alone has no Kramers-Kronig relation. Add G33 or G* columns.")
    if paired and paired.linear is None:
        raise SmelError(f"{_place(paired)} has no G′ and G″ to pair. Choose a linear frequency sweep.")
    notes = [*sweep.notes, *_exclusions(sweep)]
    if sweep.g33 is None and paired:
        notes.append(f"G* is not taken from “{paired.name}”: this sweep has no G33 to pair it with.")
        paired = None
    if paired:
        notes.append(f"G* is taken from the paired sweep “{paired.name}”.")
        notes += [f"Paired G*: {note}" for note in (*paired.notes, *_exclusions(paired))]

    g33 = None if sweep.g33 is None else _test(sweep, "g33", settings)
    source, linear = paired or sweep, None
    if source.linear is not None:
        if g33 and not paired and np.unique(sweep.omega[sweep.usable("linear")]).size < MIN_FREQUENCIES:
            notes.append(f"G* is not tested: it has fewer than {MIN_FREQUENCIES} frequencies.")
        else:
            linear = _test(source, "linear", settings)
    if not g33:
        return Report(sweep, settings, tuple(notes), None, linear, None, None, None)

    fit = causal_fit(linear) if linear and linear.verdict != Verdict.INCONSISTENT else None
    if linear and not fit:
        notes.append("G* is inconsistent, so it is neither interpolated nor used to judge separability.")
    modes = separable_fit(g33)
    separable = separability(sweep, g33, modes, fit) if sweep.g31 is not None or linear else None
    q0 = None if source.linear is None else _q0(sweep, paired, fit, notes)
    return Report(sweep, settings, tuple(notes), g33, linear, separable, q0, paired, None, modes)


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
        raise SmelError(f"{_place(sweep)}: {error}") from None
    return replace(report, smel=smel)


def predicting_modes(report: Report) -> CausalFit | None:
    """The fit that predicts G31, unless G33 is missing or inconsistent."""
    return None if report.verdict == Verdict.INCONSISTENT else report._modes


def _place(sweep: Sweep) -> str:
    if sweep.source and sweep.name not in sweep.source:
        return f"{sweep.source} ({sweep.name})"
    return sweep.source or sweep.name or "The sweep"


def _test(sweep: Sweep, kind: str, settings: Settings) -> EvidenceResult:
    use = sweep.usable(kind)
    if not use.any():
        raise SmelError(
            f"{_place(sweep)}: no point with {SYMBOLS[kind]}* is left to test. Measure or include more."
        )
    try:
        return evidence_test(
            sweep.omega[use], sweep.moduli[kind][use], kind=kind, tolerance=settings.tolerance
        )
    except SmelError as error:
        raise SmelError(f"{_place(sweep)}: {error}") from None


def _exclusions(sweep: Sweep) -> list[str]:
    notes = []
    if count := int(sweep.excluded.sum()):
        notes.append(f"{count} of {sweep.omega.size} points {'is' if count == 1 else 'are'} excluded.")
    for key, values in sweep.moduli.items():
        if not sweep.source and (count := int(np.isnan(values).sum())):  # a reader says so itself, by line
            notes.append(f"{SYMBOLS[key]}* is missing at {count} of {values.size} points.")
    return notes


def _q0(sweep: Sweep, paired: Sweep | None, fit: CausalFit | None, notes: list[str]) -> Floats:
    """|G33*|/|G*|, from measured G* where the point has its own, else from inside the causal fit."""
    omega, use = sweep.omega, sweep.usable("g33")
    size = np.full(omega.size, np.nan) if paired else np.abs(sweep.moduli["linear"])
    if fit:
        gaps = use & np.isnan(size) & within(omega, fit)
        size[gaps] = np.abs(fit(omega[gaps])[0])
        if gaps.any():
            notes.append(f"G* is interpolated through its causal fit at {gaps.sum()} frequencies.")
        if beyond := int((use & np.isnan(size)).sum()):
            notes.append(
                f"Q₀ is left out at {beyond} frequencies outside the window of G*, which is not extrapolated."
            )
    return np.divide(
        np.abs(sweep.moduli["g33"]), size, out=np.full(omega.size, np.nan), where=use & (size > 0)
    )


def _data(sweep: Sweep) -> dict[str, Any]:
    return (
        dict.fromkeys(["omega", *(name for key in SYMBOLS for name in COLUMN_NAMES[key])]) | sweep.columns()
    )


def _evidence(result: EvidenceResult) -> dict[str, Any]:
    keys = ("verdict", "reason", "log_evidence", "departure", "noise", "outliers", "diagnosis")
    return {key: getattr(result, key) for key in keys}


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("napari-smel", "numpy", "scipy", "scikit-learn")}


def _plain(value: Any) -> Any:
    """Built-in types throughout, with None for NaN."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return None
    return str(value) if isinstance(value, str) else value
