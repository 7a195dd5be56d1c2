"""The one family of errors that bad input raises."""


class SmelError(ValueError):
    """Bad input. The message names the file, the place and the remedy."""


class ColumnsError(SmelError):
    """A table was found, but the user has to say what its columns are."""


class RawDataError(SmelError):
    """The file holds waveforms or harmonics, from which the moduli have yet to be extracted."""


class NoRegimeError(SmelError):
    """The measurements were read, but no frequency has a MAOS regime."""


def as_smel_error(error: BaseException, source: object = None) -> SmelError:
    """The error itself if bad input raised it. Any other is our fault, and becomes a plea to report it."""
    if isinstance(error, SmelError):
        return error
    failed = f"{source}: napari-smel failed on it" if source else "napari-smel failed"
    return SmelError(f"{failed} ({error!r}). Please report this, with the file.")
