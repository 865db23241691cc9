"""Records column by column, as a pull gives them: half the size, and quicker to read."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import msgspec

from amino_web.model.shapes import Json

# The table's id, the status, and then the values that `_block` names.
Stored = Sequence[Any]


def blocks(records: Iterable[Stored]) -> list[Json]:
    """One for each table."""
    tables: defaultdict[str, list[Stored]] = defaultdict(list)
    for record in records:
        tables[record[0]].append(record)
    return [_block(table_id, rows) for table_id, rows in tables.items()]


def _block(table_id: str, rows: list[Stored]) -> Json:
    held = [row for row in rows if row[1] != "void"]
    columns = list(zip(*held, strict=True))[1:11] or [()] * 10
    statuses, ids, numbers, versions, created_at, created_by, *rest = columns
    modified_at, modified_by, stamps, cells_text = rest
    people = {id: place for place, id in enumerate(dict.fromkeys(created_by + modified_by))}
    cells = msgspec.json.decode(f"[{','.join(cells_text)}]")
    return {
        "tableId": table_id,
        "gone": [row[2] for row in rows if row[1] == "void"],
        "ids": ids,
        "numbers": numbers,
        "versions": versions,
        "people": list(people),
        "createdAt": created_at,
        "createdBy": [people[id] for id in created_by],
        "modifiedAt": modified_at,
        "modifiedBy": [people[id] for id in modified_by],
        "deleted": [place for place, status in enumerate(statuses) if status == "deleted"],
        "changedAt": [
            [place, {id: stamp[3] for id, stamp in each.items()}]
            for place, each in enumerate(stamps)
            if each
        ],
        "cells": {
            id: [each.get(id) for each in cells] for id in sorted(set(chain.from_iterable(cells)))
        },
    }
