"""Setting aside the blocks of a table that are not measured frequency sweeps."""

import re
from dataclasses import replace

import numpy as np

from napari_smel.io.columns.abscissas import without_own_frequency
from napari_smel.io.columns.blocks import Layout, find_layouts
from napari_smel.io.columns.quantities import Columns, Span
from napari_smel.io.columns.shifted import with_doubtful_frequencies
from napari_smel.io.vocabulary.heading import Heading


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?i)(?<![a-z])({words})(?![a-z])")


_NO_MODULI = _any_word(
    r"resid\w*|err(ors?)?|deviations?|diff(erences?)?|ratios?|normali[sz]ed|log|ln|s\.?d|st\.?d(ev)?|sem|cv|rsd"
    r"|squared?|sq|sse|chi|uncertaint\w+|variance|fehler|abweichung"
)
_FITTED = _any_word(
    r"fit(s|ted|ting)?|mod[eè]l(s|l?ed|l|e|o)?(?! (fluid|gel|system|polymer))|pred(ict\w*)?|calc(ulated)?"
    r"|theor\w*|sim(ulat\w+)?|interp\w*|extrap\w*|smooth\w*|reconstr\w*|ajust\w*"
)
# Beside plain data these are fits, but among other names they may be samples.
_MODELS = _any_word(r"maxwell|kelvin|voigt|zener|burgers|rouse|zimm|kww|prony|fractional|power.?law")
_RESIDUALS = _any_word(r"resid(uals?|uen|us)")
_A_FIT = "are a fit or a model, not measured"
_AVERAGED = _any_word(r"means?|av(era)?ge?[sd]?|ave|median|mittel(wert)?|moyenne")
_COPIED = _any_word(r"data|exp(eriment(al)?)?|measured")


def only_measured(columns: Columns) -> Columns:
    """Remove the meaning from the columns that are calculated or that belong to another kind of test."""
    layouts = find_layouts(columns)
    calculated = _calculated(layouts)
    reasons = without_own_frequency(layouts, calculated)
    if not columns.given:
        reasons = with_doubtful_frequencies([one for one in layouts if one not in calculated]) | reasons
    other_tests = set(reasons)
    if not columns.given:
        reasons |= _calculated([layout for layout in layouts if layout not in reasons])
    kept = [layout for layout in layouts if layout not in reasons]
    if any(layout.is_whole for layout in kept):
        reasons |= {layout: "have no partner" for layout in kept if _is_lone(layout)}
    if not reasons:
        return columns
    unused = {i for layout in reasons for i in layout.parts.values()}
    headings = [Heading(found.text) if i in unused else found for i, found in enumerate(columns.headings)]
    for layout in kept:
        for i in layout.parts.values():  # without its neighbours, a set could not tell its label
            headings[i] = replace(headings[i], above=layout.label)
    passed = tuple(f"{_described(layout)} {reasons[layout]}" for layout in layouts if layout in reasons)
    frequencies = {i: layout.frequency for layout in kept for i in layout.parts.values()}
    set_aside = tuple(
        Span(layout.first, layout.last, None if layout in other_tests else layout.frequency)
        for layout in reasons
        if layout.is_whole
    )
    return replace(
        columns, headings=tuple(headings), passed=passed, frequencies=frequencies, set_aside=set_aside
    )


def names_a_fit(title: str) -> bool:
    """Whether the title of a sheet or a table says that it is calculated. "Data and fit" does not."""
    return bool(_FITTED.search(title) or _RESIDUALS.search(title)) and not _COPIED.search(title)


def _calculated(layouts: list[Layout]) -> dict[Layout, str]:
    """Return the sets whose labels call them calculated, each with the reason.

    A fit or a mean is kept if the table has nothing else, since the user then means to test it.
    """
    reasons: dict[Layout, str] = {}
    for words, reason in (
        (_NO_MODULI, "are calculated, not measured"),
        (_FITTED, _A_FIT),
        (_AVERAGED, "are a mean of other columns"),
    ):
        others = [layout for layout in layouts if not words.search(layout.label)]
        if any(layout.is_whole for layout in others):
            reasons |= {layout: reason for layout in layouts if words.search(layout.label)}
            layouts = others
    if any(layout.is_whole and (not layout.label or _COPIED.search(layout.label)) for layout in layouts):
        reasons |= {layout: _A_FIT for layout in layouts if _MODELS.search(layout.label)}
    return reasons | _copies(layouts)


def _copies(layouts: list[Layout]) -> dict[Layout, str]:
    """Return the sets that repeat the measured data, as is often done beside a fit."""
    reasons, seen = {}, set()
    for layout in layouts:
        used = [i for i in (layout.frequency, *layout.parts.values()) if i is not None]
        numbers = np.array([layout.columns.table.numbers(i) for i in used]).tobytes()
        if numbers in seen and _COPIED.fullmatch(layout.label.split(", ")[0]):
            reasons[layout] = "are a copy of other columns"
        seen.add(numbers)
    return reasons


def _is_lone(layout: Layout) -> bool:
    """Whether this is an unlabelled second column for one part. A labelled one is reported by the reader."""
    return len(layout.parts) == 1 and not layout.columns.headings[layout.first].label


def _described(layout: Layout) -> str:
    first, last = layout.first + 1, layout.last + 1
    span = f"columns {first}-{last}" if last > first else f"column {first}"
    label = f" (“{layout.label}”)" if layout.label else ""
    return f"the moduli in {span}{label} below {layout.columns.table.place}"
