"""smel extract."""

from pathlib import Path

from napari_smel.api import extract
from napari_smel.cli.console import say
from napari_smel.core.arrays import MIN_FREQUENCIES
from napari_smel.core.errors import NoRegimeError, SmelError
from napari_smel.core.extraction.moduli import too_few
from napari_smel.io.paths import expand
from napari_smel.io.writing.saved import refuse_input, save


def run_extract(files: list[Path], output: Path, columns: str | None, sample: str | None) -> None:
    """Write the moduli of every frequency that has a MAOS regime, and say why the others have none."""
    refuse_input(output, expand(files))
    if output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise SmelError(f"{output}: the moduli are written as CSV. Choose a name that ends in .csv.")
    sweep = extract(files, columns=columns, sample=sample)
    save(sweep, output)
    say(
        "\n  Note: ".join(
            [f"Wrote {output}. Frequencies with G*, G31 and G33: {sweep.omega.size}.", *sweep.notes]
        )
    )
    if sweep.omega.size < MIN_FREQUENCIES:
        raise NoRegimeError(too_few(sweep.omega.size))
