"""Puts together again the titles and notes that a program wrote into a CSV without quoting them."""

import re
from collections.abc import Mapping

from amino_web.transfer.reading.kinds import NOTE, Profile, filled, is_all_words
from amino_web.transfer.reading.shapes import Row

_TIGHT_COMMA = re.compile(r",(?! )|\"")


def mend_prose(rows: list[Row], lines: Mapping[int, str]) -> None:
    """`lines` are the first and last rows as typed. In prose, a space follows every comma."""
    tight = [
        index for index, line in lines.items() if _TIGHT_COMMA.search(line) and filled(rows[index])
    ]
    if len(tight) < 2:
        return
    first, last = min(tight), max(tight)
    heads_values = Profile(rows[first + 1 : first + 50]).labels(rows[first]) > 0
    for index, line in lines.items():
        row, text = rows[index], line.strip()
        if len(filled(row)) < 2 or first <= index <= last:
            continue
        if index < first:
            apart = not all(map(filled, rows[index:first]))
            unlike = (
                apart or len(row) != len(rows[first]) or row[-1].isdigit() or not is_all_words(row)
            )
            is_prose = (unlike or heads_values) and is_all_words(rows[first])
        else:
            apart = not all(map(filled, rows[last:index]))
            unlike = len(row) != len(rows[last]) or text.endswith(".")
            is_prose = bool(NOTE.match(text)) or (apart and unlike)
        if is_prose:
            rows[index] = (text,)
