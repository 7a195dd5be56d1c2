"""The isotherms that smel shift takes from its paths, and the options that choose and shift them."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from napari_smel.cli.console import complain
from napari_smel.core.analyses.master.curve import master_curve
from napari_smel.core.analyses.master.isotherms import SAME_TEMPERATURE, find_series
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.arrays import Floats, decades
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.io.read_file import Names, read
from napari_smel.io.read_paths import find_files, load
from napari_smel.io.saved.master import is_prony_table, is_shift_table
from napari_smel.io.saved.sweep import is_saved_sweep

WIDEST_ISOTHERM = 5.5  # decades; few rheometers cover more at one temperature


@dataclass(frozen=True)
class Selection:
    """The options of smel shift that say which sweeps to take, and how to shift them."""

    paths: list[Path]
    columns: Names
    sample: str | None
    leave_out: list[str]
    temperatures: list[str]
    reference: float | None
    log_a: str | None
    fix_b: bool

    @property
    def has_fit_options(self) -> bool:
        """Whether any option was given that only isotherms can follow."""
        return self.reference is not None or self.log_a is not None or self.fix_b

    def read(self) -> tuple[list[Sweep], list[Path]]:
        """Return the chosen sweeps, and the files that were read. An unreadable file stops the command."""
        files, sweeps = self._files(), []
        for loaded in load(files, self.columns):
            if isinstance(loaded.result, SmelError):
                raise loaded.result
            if isinstance(loaded.result, Extraction):
                sweeps.append(loaded.result.sweep())
            elif loaded.result is not None:
                sweeps.append(loaded.result)
        for typed in self.temperatures:
            sweeps = _with_temperature(sweeps, typed)
        if self.sample is not None:
            sweeps = _of_sample(sweeps, self.sample)
        left_out = [sweep for words in self.leave_out for sweep in _matching(sweeps, words, "--leave-out")]
        if not (sweeps := [sweep for sweep in sweeps if sweep not in left_out]):
            raise SmelError("No sweep is left to shift. Give files with G′ and G″ at several temperatures.")
        return sweeps, files

    def _files(self) -> list[Path]:
        """List the files. Beside other files, the command's own earlier results are no measurements."""
        listing = find_files(self.paths)
        ours = [
            path
            for path in listing.files
            if is_master_curve_file(path) or is_shift_table(path) or is_prony_table(path)
        ]
        for note in listing.notes():
            complain(note)
        if len(ours) in (0, len(listing.files)):
            return listing.files
        complain(f"Skipped earlier results of smel shift: {', '.join(path.name for path in ours)}.")
        return [path for path in listing.files if path not in ours]

    def superposed(self, sweeps: list[Sweep]) -> MasterCurve:
        """Return the master curve. An error about the sweeps gains the option that can mend it."""
        log_a = None if self.log_a is None else _given_shifts(self.log_a, sweeps)
        try:
            return master_curve(sweeps, reference=self.reference, log_a=log_a, fix_b=self.fix_b)
        except SmelError as error:
            if unknown := [sweep.name for sweep in sweeps if sweep.temperature is None]:
                raise SmelError(f'{error} Here, add --temperature "{unknown[0]}=150".') from None
            if len(samples := find_series(sweeps)) > 1:
                raise SmelError(f"{error} --sample chooses among {_quoted(list(samples))}.") from None
            raise


def is_finished(sweep: Sweep) -> bool:
    """Whether a lone sweep is a master curve, by its label, its name or its width, and not an isotherm."""
    is_called_so = "master curve" in sweep.labels or "master" in sweep.name.lower()
    return is_called_so or decades(sweep.omega) > WIDEST_ISOTHERM


def is_master_curve_file(path: Path) -> bool:
    """Whether a file is a master curve that napari-smel saved, and not a saved measurement."""
    try:
        return is_saved_sweep(path) and "master curve" in read(path)[0].labels
    except SmelError:
        return False


def _of_sample(sweeps: list[Sweep], sample: str) -> list[Sweep]:
    samples = find_series(sweeps)
    if sample not in samples:
        remedy = f"Choose among {_quoted(list(samples))}." if samples else "Leave out --sample."
        raise SmelError(f"No sample “{sample}” has sweeps at several temperatures. {remedy}")
    return [sweeps[k] for k in samples[sample]]


def _matching(sweeps: list[Sweep], words: str, option: str) -> list[Sweep]:
    """Return the sweeps that have this name, or else this temperature."""
    found = [sweep for sweep in sweeps if sweep.name == words] or [
        sweep
        for sweep in sweeps
        if sweep.temperature is not None and abs(sweep.temperature - _number(words)) <= SAME_TEMPERATURE
    ]
    if not found:
        names = _quoted([sweep.name for sweep in sweeps])
        raise SmelError(f"{option}: no sweep has the name or the temperature “{words}”. They are {names}.")
    return found


def _with_temperature(sweeps: list[Sweep], typed: str) -> list[Sweep]:
    name, _, value = typed.rpartition("=")
    if not name or not np.isfinite(temperature := _number(value)):
        raise SmelError(f'--temperature is “{typed}”. Give a sweep and its °C, as in "run 3=150".')
    chosen = _matching(sweeps, name.strip(), "--temperature")
    return [replace(sweep, temperature=temperature) if sweep in chosen else sweep for sweep in sweeps]


def _given_shifts(typed: str, sweeps: list[Sweep]) -> Floats:
    """Return values that were typed from cold to warm in the order of the sweeps."""
    values = np.array([_number(word) for word in typed.replace(",", " ").split()])
    if values.size != len(sweeps) or not np.isfinite(values).all():
        raise SmelError(f"--log-a needs {len(sweeps)} numbers: log₁₀ aT from cold to warm, as in 1.2,0,-0.9.")
    return values[np.argsort(np.argsort([sweep.temperature or 0 for sweep in sweeps], kind="stable"))]


def _number(word: str) -> float:
    try:
        return float(word.replace("−", "-"))
    except ValueError:
        return np.nan


def _quoted(names: list[str]) -> str:
    return ", ".join(f"“{name}”" for name in names)
