"""Text in the chart."""

from html import escape

from rich.cells import cell_len

from precast_cli.support.wording import printable

MARGIN = 104  # The width of the rows' names.
LETTER_WIDTH, LETTER_HEIGHT = 5.7, 8


def text_width(text: str) -> float:
    return cell_len(text) * LETTER_WIDTH + 1


def shortened(text: str, most: int) -> str:
    return printable(text if len(text) <= most else text[: most - 1] + "…")


def name_label(text: str, middle: float, is_unit: bool = False) -> str:
    """A row's name, in the margin."""
    return f'<text{" class=unit" * is_unit} x="{MARGIN - 6}" y="{middle + 4}">{escape(text)}</text>'
