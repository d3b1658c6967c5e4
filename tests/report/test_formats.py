import math

import pandas as pd
import pytest

from precast_cli.report.tables.formats import as_csv, as_markdown, frame_csv
from precast_cli.report.tables.table import Heading, Row, Table


@pytest.mark.parametrize("half", [0.5529535, 0.125, 12.0000005])
def test_a_last_bit_does_not_decide_how_a_half_is_rounded(half):
    written = set()
    for value in (math.nextafter(half, 0), half, math.nextafter(half, 100)):
        table = Table("t", "Title", "", [Heading("ARPD", decimals=2)], [Row([value])])
        written.add((as_csv(table), as_markdown(table, []), frame_csv(pd.DataFrame({"arpd": [value]}))))
    assert len(written) == 1
