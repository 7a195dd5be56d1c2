"""The one family of errors that bad input raises."""


class SmelError(ValueError):
    """Bad input. The message names the file, the place and the remedy."""


class ColumnsError(SmelError):
    """A table was found, but the user has to say what its columns are."""


class RawDataError(SmelError):
    """The file holds waveforms or harmonics, from which the moduli have yet to be extracted."""


class NoRegimeError(SmelError):
    """The measurements were read, but no frequency has a MAOS regime."""
