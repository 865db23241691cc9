"""Changing a field so that its cells change too: first the new cells, then the switch."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import msgspec

from amino_web.backend import Backend
from amino_web.db import records
from amino_web.db.engine import Tx
from amino_web.db.rooms import Room
from amino_web.log import writer
from amino_web.log.writer import Author
from amino_web.model import events
from amino_web.model.errors import Refusal, quoted
from amino_web.model.formulas.graph import Graph
from amino_web.model.ids import new_id
from amino_web.model.retyping import Conversion, Staged, carried
from amino_web.model.schema import Field
from amino_web.model.shapes import Json
from amino_web.tables import reading
from amino_web.tables.converting import Converted, Converter
from amino_web.tables.draft import Draft, altered

MAX_NEW_CHOICES = 500
_CHUNK_BYTES = 1_000_000
_COLORS = ["blue", "teal", "green", "yellow", "orange", "purple", "pink", "cyan", "red", "gray"]


@dataclass(frozen=True)
class TypeChange:
    room: Room  # as it was when the cells were read
    before: Graph
    old: Field
    new: Field
    day_first: bool
    cells: list[Converted]

    @classmethod
    def plan(cls, tx: Tx, draft: Draft, room: Room, old: Field, day_first: bool) -> "TypeChange":
        """A new select gains, in the draft, a choice for each value that it lacks."""
        table_id, known = room.subject_id, reading.columns(tx, draft.before)
        new, batch = draft.field(table_id, old.id), records.in_order(tx, table_id, trash=True)
        if not (old.is_stored or new.is_stored):
            batch = []  # there was nothing to lose
        if names := Converter(tx, known, old, new, day_first).missing_choices(batch):
            new = draft.put(table_id, with_more_choices(new, names))
        cells = Converter(tx, known, old, new, day_first).convert(batch)
        return cls(room, draft.before, old, new, day_first, cells)

    @property
    def lost(self) -> list[Converted]:
        return [each for each in self.cells if not each.whole]

    def send(self, backend: Backend, author: Author, field: Field) -> None:
        """Nothing changes until the field's own event, so a failure before it does no harm."""
        conversion = Conversion(id=new_id("cnv"), version=self.room.version)
        for cells in self._chunks():
            staged = Staged(conversion_id=conversion.id, cells=cells)
            writer.send(backend, author, self.room, events.SCHEMA_FIELD, staged.to_json())
        content = {**field.to_json(), "conversion": conversion.to_json()}
        writer.put_state(backend, author, self.room, events.SCHEMA_FIELD, field.id, content)
        writer.write(backend, author, self._latecomers(backend, author.org))

    def _chunks(self) -> Iterator[Json]:
        chunk, size = {}, 0
        for each in self.cells:
            held = each.record.cells.get(self.old.id)
            if each.cell != carried(self.old, self.new, held):
                chunk[each.record.id] = each.cell
                size += len(msgspec.json.encode(each.cell)) + 21
            if size > _CHUNK_BYTES:
                yield chunk
                chunk, size = {}, 0
        if chunk:
            yield chunk

    def _latecomers(self, backend: Backend, org: str) -> list[Json]:
        """Edits that arrived after the cells were read, and that the switch could not keep."""
        table_id, id = self.room.subject_id, self.old.id
        with backend.db.tenant(org, snapshot=True) as tx:
            emptied = tx.all(
                """SELECT record_id, previous FROM history, (SELECT * FROM former_fields
                    WHERE table_id = :table ORDER BY place DESC LIMIT 1) f
                WHERE history.table_id = :table AND fields -> :id = 'null'
                    AND version > f.version_before AND version <= f.version_after""",
                table=table_id,
                id=id,
            )
            read = {each.record.id: each.record.cells.get(id) for each in self.cells}
            late = {key: cells for key, cells in emptied if cells.get(id) != read.get(key)}
            found = records.by_ids(tx, table_id, late).values()
            batch = [
                replace(record, cells=late[record.id]) for record in found if id not in record.cells
            ]
            known = reading.columns(tx, self.before)
            converted = Converter(tx, known, self.old, self.new, self.day_first).convert(batch)
        change = {"tableId": table_id, "op": "ALT"}
        return [
            {**change, "id": new_id("mut"), "recordId": each.record.id, "fields": {id: each.cell}}
            for each in converted
            if each.cell
        ]


def with_more_choices(field: Field, names: list[str]) -> Field:
    if len(names) > MAX_NEW_CHOICES:
        message = (
            f"{quoted(field.name)} holds {len(names):,} different values, and at most "
            f"{MAX_NEW_CHOICES} can become choices."
        )
        raise Refusal("FIELD_TOO_LARGE", message)
    choices = list(field.options["choices"])
    for name in dict.fromkeys(names):
        if name not in field.choice_ids:
            color = _COLORS[len(choices) % len(_COLORS)]
            choices.append({"id": new_id("sel"), "name": name, "color": f"{color}Light2"})
    return altered(field, options={**field.options, "choices": choices})
