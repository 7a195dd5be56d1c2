"""The one family of errors that bad input raises."""


class SmelError(ValueError):
    """The error for bad input. Its message names the file, the place and the remedy.

    Attributes
    ----------
    can_mark : bool
        Whether the error is about a file whose cells could be read, so that marking them may help.

    Examples
    --------
    >>> from napari_smel import SmelError, read
    >>> try:
    ...     read("missing.csv")
    ... except SmelError as error:
    ...     print(error)
    missing.csv: there is no such file. Check the name.
    """

    can_mark = False


class ColumnsError(SmelError):
    """A table was found, but the user has to say what its columns are."""


class RawDataError(SmelError):
    """The file holds waveforms or harmonics, from which the moduli have yet to be extracted."""


class NoRegimeError(SmelError):
    """The measurements were read, but no frequency has a MAOS regime."""


def as_smel_error(error: BaseException, source: object = None) -> SmelError:
    """Return an error about bad input as it is. Any other is a bug, and its message asks for a report."""
    if isinstance(error, SmelError):
        return error
    failed = f"{source}: napari-smel failed on it" if source else "napari-smel failed"
    return SmelError(f"{failed} ({error!r}). Please report this, with the file.")
