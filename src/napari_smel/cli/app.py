"""The arguments of the smel command. Each command imports what it needs, so that --help is instant."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option
from typer.core import TyperCommand, TyperGroup

from napari_smel.cli.console import Status, complain
from napari_smel.cli.figures import CompareView, FigureFormat, Figures, FigureView, OverlayFigure
from napari_smel.core.errors import NoRegimeError, SmelError, as_smel_error
from napari_smel.core.settings import Settings
from napari_smel.plots.display import Width

if TYPE_CHECKING:
    from napari_smel.io.read_file import Names


class _KeepsPatterns(TyperGroup):
    """A group of commands that takes its arguments as they were typed, on Windows too.

    There, typer would expand them as patterns, and take "gel [2].csv" to mean "gel 2.csv". We expand
    the wildcards * and ? ourselves, and leave brackets alone.
    """

    def main(self, *arguments: Any, **options: Any) -> Any:
        options["windows_expand_args"] = False
        return super().main(*arguments, **options)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if os.name == "nt":  # no shell there expands the home folder
            args = [str(Path(word).expanduser()) if word[:2] in ("~/", "~\\") else word for word in args]
        return super().parse_args(ctx, args)


app = typer.Typer(
    cls=_KeepsPatterns,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
Columns = Annotated[
    str | None,
    Option(
        help="Name the columns from the left, as in \"f (Hz),-,G',G''\"; - skips one. "
        "Or pick them by their headings, as in \"f (Hz)=Rate,G'=Ch 1,G''=Ch 2\"."
    ),
]
Cells = Annotated[
    list[str] | None,
    Option(help="Mark the cells to read, as in \"f (Hz)=A2:A; G' (kPa)=B2:B; G'' (kPa)=C2:C\"; repeatable."),
]
LinearCells = Annotated[list[str] | None, Option(help="As --cells, for that file.")]
LinearName = Annotated[str | None, Option(help="Which of its sweeps, if it has several.")]
LinearColumns = Annotated[str | None, Option(help="As --columns, for that file.")]


class Part(StrEnum):
    """The two parts of a modulus."""

    STORAGE = "storage"
    LOSS = "loss"


class _KeepsWords(TyperCommand):
    """A command that remembers the order of its arguments, which shows where a wildcard stood."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["words"] = list(args)
        return super().parse_args(ctx, args)


@app.callback()
def main() -> None:
    """Check oscillatory shear data against the Kramers-Kronig relations.

    Exit status: 0 all consistent, or extracted; 1 something is inconsistent, inconclusive or
    without a MAOS regime; 2 something is unreadable, the call is wrong, or anything else failed.
    """


@app.command()
def view(
    files: Annotated[
        list[Path] | None, Argument(help="Tables, workbooks, folders or images.", readable=False)
    ] = None,
    sample: Annotated[
        str | None,
        Option(help="A synthetic sweep: giesekus, power_law, power_law_noisy or power_law_halved."),
    ] = None,
    columns: Columns = None,
    cells: Cells = None,
) -> None:
    """Open napari with the files loaded and the dock showing."""
    with _errors():
        from napari_smel.plugin.launch import launch

        launch(files or [], sample, _names(columns, cells))


@app.command()
def check(
    context: typer.Context,
    paths: Annotated[
        list[Path],
        Argument(help="Files, JSON reports, saved studies, or folders to search for files.", readable=False),
    ],
    json: Annotated[bool, Option("--json", help="Print one JSON array instead of text.")] = False,
    out: Annotated[
        Path | None, Option(help="A folder for a JSON report of each sweep, and summary.csv.")
    ] = None,
    figures: Annotated[
        bool, Option("--figures", help="With --out, also write a figure of each sweep.")
    ] = False,
    figure_format: FigureFormat = FigureFormat.PNG,
    figure_view: Annotated[FigureView, Option(help="What the figures show.")] = FigureView.FIT,
    figure_width: Annotated[Width, Option(help="A journal's columns: 85 or 178 mm.")] = Width.DOUBLE,
    figure_hz: Annotated[bool, Option("--figure-hz", help="Show frequency in Hz in the figures.")] = False,
    compare: Annotated[Path | None, Option(help="A figure to write, with all sweeps overlaid.")] = None,
    compare_view: Annotated[CompareView, Option(help="What that figure shows.")] = CompareView.MODULI,
    trusted_only: Annotated[
        bool, Option("--trusted-only", help="Leave untrusted points out of that figure.")
    ] = False,
    keep_trusted: Annotated[
        bool, Option("--keep-trusted", help="Exclude the points outside each trusted range, and test again.")
    ] = False,
    html: Annotated[Path | None, Option(help="A report of all sweeps to write, as one page.")] = None,
    save: Annotated[Path | None, Option(help="A study to write, such as day.smel.json.")] = None,
    clean: Annotated[Path | None, Option(help="An xlsx to write, with the trusted points.")] = None,
    at: Annotated[
        float | None, Option(help="Give G', G'' and tan delta at this frequency, in rad/s.")
    ] = None,
    group_by: Annotated[
        str | None, Option(help="Labels that replicates share, such as sample or prefix,segment.")
    ] = None,
    jobs: Annotated[int, Option(help="Files to work on at once; -1 uses every core.")] = 1,
    columns: Columns = None,
    cells: Cells = None,
    linear: Annotated[
        Path | None, Option(help="A file with G' and G'' to pair with each MAOS sweep.")
    ] = None,
    linear_name: LinearName = None,
    linear_columns: LinearColumns = None,
    linear_cells: LinearCells = None,
    omega_min: Annotated[float, Option(help="Exclude points below this, in rad/s.")] = 0.0,
    omega_max: Annotated[float, Option(help="Exclude points above this, in rad/s.")] = float("inf"),
    modes_per_decade: Annotated[int, Option(help="SMEL's candidate modes.")] = Settings.modes_per_decade,
    threshold: Annotated[float, Option(help="The R2 at which SMEL passes.")] = Settings.threshold,
    folds: Annotated[str, Option(help="SMEL's cross-validation: blocks or interleaved.")] = Settings.folds,
    tolerance: Annotated[float, Option(help="The departure that counts as harmless.")] = Settings.tolerance,
    verbose: Annotated[bool, Option("--verbose", help="List all that was passed over in each file.")] = False,
) -> None:
    """Give a verdict on every sweep in the files."""
    with _errors():
        from napari_smel.cli.batch import run_batch
        from napari_smel.cli.task import Task, paired_sweep
        from napari_smel.cli.whole import Whole
        from napari_smel.core.analyses.material_numbers import checked_frequency

        if figures and not out:
            raise SmelError("--figures needs a folder to write to. Add --out.")
        has_format = figure_hz or figure_width != Width.DOUBLE
        if not figures and (figure_view != FigureView.FIT or (has_format and not compare)):
            raise SmelError("--figure-view, --figure-width and --figure-hz need figures. Add --figures.")
        if not compare and (trusted_only or compare_view != CompareView.MODULI):
            raise SmelError("--compare-view and --trusted-only need a file to write. Add --compare.")
        if not omega_min < omega_max:
            raise SmelError("--omega-min is not below --omega-max. Give a range of frequencies.")
        settings = _chosen(context, Settings(modes_per_decade, threshold, folds, tolerance))
        paired = paired_sweep(linear, linear_name, _names(linear_columns, linear_cells))
        drawing = Figures(figure_format, figure_view, figure_width, figure_hz) if figures else None
        task = Task(
            settings,
            _names(columns, cells),
            paired,
            (omega_min, omega_max),
            drawing,
            verbose=verbose,
            hands_over=bool(compare or html or save or clean or group_by),
            keep_trusted=keep_trusted,
            at=None if at is None else checked_frequency(at),
            group_by=tuple(key.strip() for key in group_by.split(",")) if group_by else (),
        )
        comparison = (
            OverlayFigure(compare, figure_width, figure_hz, compare_view, trusted_only) if compare else None
        )
        whole = Whole(save, clean, html, comparison) if task.hands_over else None
        status = run_batch(paths, task, out=out, jobs=jobs, as_json=json, whole=whole)
    raise typer.Exit(int(status))


@app.command(cls=_KeepsWords)
def extract(
    context: typer.Context,
    files: Annotated[list[Path], Argument(help="Waveforms or tables of harmonics, or folders of them.")],
    output: Annotated[Path | None, Option("--output", "-o", help="The table of moduli to write.")] = None,
    runs: Annotated[Path | None, Option(help="A table to write, with the harmonics of every run.")] = None,
    columns: Columns = None,
    cells: Cells = None,
    sample: Annotated[str | None, Option(help="Which sample, if the files hold several.")] = None,
    assume_maos: Annotated[
        bool, Option("--assume-maos", help="With too few amplitudes, take G3/strain^2 as an unverified G33.")
    ] = False,
    linear: Annotated[
        Path | None,
        Option(help="A file with G' and G'', to check lone amplitudes and correct a distorted strain."),
    ] = None,
    linear_name: LinearName = None,
    linear_columns: LinearColumns = None,
    linear_cells: LinearCells = None,
) -> None:
    """Print G*, G31, G33 and Q0 from measurements at several strain amplitudes."""
    with _errors():
        from napari_smel.cli.extract import Call, run_extract
        from napari_smel.cli.task import paired_sweep

        paired = paired_sweep(linear, linear_name, _names(linear_columns, linear_cells))
        names = _names(columns, cells)
        run_extract(Call(files, output, runs, names, sample, paired, assume_maos, context.meta["words"]))


@app.command()
def complete(
    file: Annotated[Path, Argument(help="A sweep with one part of G33* or G*.", readable=False)],
    output: Annotated[Path, Option("--output", "-o", help="The table of both parts to write.")],
    known: Annotated[Part | None, Option("--from", help="The part to trust, if the file has both.")] = None,
    columns: Columns = None,
    cells: Cells = None,
    sample: Annotated[str | None, Option(help="Which sweep, if the file holds several.")] = None,
) -> None:
    """Compute one part of a modulus from the other, with its errors."""
    with _errors():
        from napari_smel.cli.complete import run_complete

        run_complete(file, output, known and known.value, _names(columns, cells), sample)


@app.command()
def plan(
    pilot: Annotated[
        Path, Argument(help="A frequency sweep with its amplitudes, or an amplitude sweep.", readable=False)
    ],
    linear: Annotated[Path | None, Option(help="A file with G' and G'' of the same material.")] = None,
    bias: Annotated[float, Option(help="The share of G33 that may be of higher order.")] = 0.05,
    output: Annotated[Path | None, Option("--output", "-o", help="The table to write, as CSV.")] = None,
    columns: Columns = None,
    cells: Cells = None,
    sample: Annotated[str | None, Option(help="Which sample, if the file holds several.")] = None,
    linear_name: LinearName = None,
    linear_columns: LinearColumns = None,
    linear_cells: LinearCells = None,
) -> None:
    """Print the strain amplitude to use at each frequency, from a pilot measurement."""
    with _errors():
        from napari_smel import api
        from napari_smel.cli.plan import run_plan
        from napari_smel.cli.task import paired_sweep

        paired = paired_sweep(linear, linear_name, _names(linear_columns, linear_cells))
        found = api.plan(pilot, linear=paired, bias=bias, columns=_names(columns, cells), sample=sample)
        run_plan(found, output, [pilot, *([linear] if linear else [])])


@app.command()
def shift(
    paths: Annotated[
        list[Path], Argument(help="Files or folders with sweeps at several temperatures.", readable=False)
    ],
    reference: Annotated[
        float | None, Option(help="The temperature of the master curve, in degrees Celsius.")
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="The master curve to write.")] = None,
    shifts: Annotated[Path | None, Option(help="A table to write, with aT and bT.")] = None,
    prony: Annotated[int | None, Option(help="Fit a Prony series with this many modes.")] = None,
    prony_out: Annotated[Path | None, Option(help="A table to write, with the Prony series.")] = None,
    figure: Annotated[Path | None, Option(help="A figure to write: .png, .pdf or .svg.")] = None,
    figure_view: Annotated[str, Option(help="curve, van-gurp-palmen, shifts or g33.")] = "curve",
    log_a: Annotated[
        str | None, Option(help="Your own log10 aT to test, from cold to warm, as in 1.2,0,-0.9.")
    ] = None,
    fix_b: Annotated[bool, Option("--fix-b", help="Hold every bT at 1.")] = False,
    sample: Annotated[str | None, Option(help="Which sample, if the files hold several.")] = None,
    leave_out: Annotated[
        list[str] | None, Option(help="The name or temperature of a sweep to leave out; repeatable.")
    ] = None,
    temperature: Annotated[
        list[str] | None, Option(help='Set the temperature of a sweep, as in "run 3=150"; repeatable.')
    ] = None,
    columns: Columns = None,
    cells: Cells = None,
    json: Annotated[bool, Option("--json", help="Print one JSON object instead of text.")] = False,
) -> None:
    """Superpose isotherms into a master curve, and say whether that is valid."""
    with _errors():
        from napari_smel.cli.series import Selection
        from napari_smel.cli.shift import Results, run_shift

        if figure_view != "curve" and not figure:
            raise SmelError("--figure-view needs a file to write. Add --figure.")
        selection = Selection(
            paths, _names(columns, cells), sample, leave_out or [], temperature or [], reference, log_a, fix_b
        )
        status = run_shift(selection, Results(json, output, shifts, prony, prony_out, figure, figure_view))
    raise typer.Exit(int(status))


def _names(columns: str | None, cells: list[str] | None) -> "Names":
    """Return the names of the columns or the marking, whichever was given."""
    from napari_smel.io.read_file import names_or_marking

    return names_or_marking(columns, cells or None)


def _chosen(context: typer.Context, settings: Settings) -> dict[str, Any]:
    """Return the settings that were typed on the command line, even if they equal the defaults."""
    sources = {name: context.get_parameter_source(name) for name in asdict(settings)}
    return {
        name: getattr(settings, name)
        for name, source in sources.items()
        if source and source.name != "DEFAULT"
    }


@contextmanager
def _errors() -> Iterator[None]:
    """Turn any error into a sentence and an exit status. A failure must not look like an inconsistency."""
    try:
        yield
    except Exception as error:
        complain(str(as_smel_error(error)))
        status = Status.NOT_CONSISTENT if isinstance(error, NoRegimeError) else Status.FAILED
        raise typer.Exit(int(status)) from None
