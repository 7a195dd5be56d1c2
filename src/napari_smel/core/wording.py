"""Numbers as they stand in sentences, tables and labels."""

FIGURE_MARK = "napari-smel, with Matplotlib"  # in its metadata: by this, a figure is known to be ours
HTML_MARK = "<!DOCTYPE html><!-- A report by napari-smel -->"  # the first line of such a file
_LEAST_STATED = 0.001  # a smaller fraction is only said to be under it
_WHOLE_PERCENTS = 0.0995  # from here a fraction rounds to 10% or more, and needs no decimal


def short(value: float, digits: int = 3) -> str:
    """Rounded to significant digits, without an exponent where that is usual."""
    return f"{float(f'{value:.{digits}g}'):g}"


def percent(fraction: float) -> str:
    """A fraction in words."""
    if fraction < _LEAST_STATED:
        return f"under {_LEAST_STATED:.1%}"
    return f"{fraction:.1%}" if fraction < _WHOLE_PERCENTS else f"{fraction:.0%}"


def frequencies(low: float, high: float) -> str:
    """A range in words."""
    return f"{short(low)} to {short(high)} rad/s"
