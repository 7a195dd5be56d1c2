"""How large a file may be."""

from napari_smel.core.errors import SmelError

MAX_FILE_BYTES = 64_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 4_000_000
MAX_LINES = 1_100_000
MAX_TEXT_LINES = 250_000  # lines with words or empty cells, which are read one by one
MAX_LINE_LENGTH = 100_000  # characters
MAX_COLUMNS = 1_000
MAX_SWEEP_ROWS = 100_000
MAX_TABLES = 2_000  # also the most sweeps in a file


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that is past a limit."""
    if count > limit:
        raise SmelError(f"it is over the limit of {limit:,} {what}. Save the sweeps in smaller files.")
