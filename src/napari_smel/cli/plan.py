"""smel plan: printing the strain amplitude to use at each frequency, and saving that table."""

from pathlib import Path

from napari_smel.cli import outputs
from napari_smel.cli.console import Output, complain
from napari_smel.core.analyses.plan import Plan
from napari_smel.io.saved.files import first_line, write_atomically


def run_plan(plan: Plan, output: Path | None, inputs: list[Path]) -> None:
    """Print a plan, and write it to `output` if there is one."""
    text = str(plan)
    if output:
        outputs.refuse_input(output, inputs)
        outputs.check_output(output, outputs.Kind("-o", "plan", "amplitudes", _is_plan), inputs)
        write_atomically(output, plan.to_csv())
        text += f"\nWrote {output}."
    say = complain if output and outputs.is_standard_output(output) else Output().say
    say(text)


def _is_plan(path: Path) -> bool:
    heading = "omega (rad/s),frequency (Hz),strain amplitude (%)"
    return first_line(path) in (heading, f"{heading},lowest usable (%),window")
