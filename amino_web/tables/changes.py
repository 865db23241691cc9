"""Creating, changing and deleting tables and fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from amino_web.backend import Backend
from amino_web.db import activity, portals, rooms
from amino_web.db.rooms import Room
from amino_web.log import writer
from amino_web.log.writer import Author
from amino_web.model import events
from amino_web.model.errors import Refusal, not_found, quoted
from amino_web.model.formulas.graph import LINK
from amino_web.model.ids import new_id
from amino_web.model.retyping import disturbs
from amino_web.model.room import RoomState
from amino_web.model.schema import SELECT_TYPES, Field, TableInfo
from amino_web.tables import creation
from amino_web.tables.draft import Draft
from amino_web.tables.specs import FieldPatch, FieldSpec, TablePatch, TableSpec
from amino_web.tables.type_change import TypeChange, with_more_choices


@dataclass
class _Change:
    backend: Backend
    author: Author
    rooms: dict[str, Room]  # by table id, deleted tables included
    draft: Draft

    def send_fields(self, type_change: TypeChange | None = None) -> None:
        self.draft.settle()
        for table_id, field in self.draft.changes.values():
            room = self.rooms[table_id]
            if type_change and field.id == type_change.old.id:
                type_change.send(self.backend, self.author, field)
            elif field.to_json() != (
                old.to_json() if (old := room.state.fields.get(field.id)) else None
            ):
                content = field.to_json()
                writer.put_state(
                    self.backend, self.author, room, events.SCHEMA_FIELD, field.id, content
                )

    def send_table(self, table_id: str, info: TableInfo) -> None:
        room = self.rooms[table_id]
        if info != room.state.table:
            writer.put_state(
                self.backend, self.author, room, events.SCHEMA_TABLE, "", info.to_json()
            )
        if room.state.table and info.name != room.state.table.name:
            self.backend.matrix.rooms.put_state(
                room.room_id, "m.room.name", "", {"name": info.name}
            )

    def check_name(self, table_id: str, name: str) -> None:
        others = (self.draft.info(id).name for id in self.draft.tables if id != table_id)
        if name.casefold() in map(str.casefold, others):
            raise Refusal("DUPLICATE_TABLE_NAME", f"There is already a table {quoted(name)}.")

    def record(self, action: str, table_id: str, name: str) -> None:
        with self.backend.db.tenant(self.author.org) as tx:
            activity.record(tx, action, self.author.origin.sender, table_id, name=name)


@contextmanager
def _changing(backend: Backend, author: Author) -> Iterator[_Change]:
    """One change at a time, or two could each close half of a circle."""
    with backend.db.tenant(author.org) as tx:
        tx.lock("schema")
        found = {room.subject_id: room for room in rooms.tables(tx, deleted=True)}
        live = {id: room.state for id, room in found.items() if room.state.is_live_table}
        yield _Change(backend, author, found, Draft(live))


def add_table(backend: Backend, author: Author, spec: TableSpec) -> str:
    """The first field is the primary one. Gives the table's id."""
    table_id = spec.id or new_id("tbl")
    first = spec.fields[0].model_copy(update={"id": spec.fields[0].id or new_id("fld")})
    given = spec.model_dump(include={"name", "description", "client_visible"})
    info = TableInfo.model_validate({**given, "primary_field_id": first.id})
    with _changing(backend, author) as change:
        if table_id in change.rooms:
            raise Refusal("TABLE_EXISTS", "A table with this id already exists.", 409)
        draft = change.draft
        draft.tables[table_id] = RoomState(table=info)
        draft.add(table_id, [first, *spec.fields[1:]])
        draft.settle()
        fields = draft.tables[table_id].ordered_fields()
        creation.create_table(backend, author.org, table_id, info, fields)
        for field in fields:
            del draft.changes[field.id]
        change.send_fields()
        change.record("table.created", table_id, info.name)
    return table_id


def complete_links(backend: Backend, author: Author, table_id: str) -> None:
    """Finishes an `add_table` that was cut off before it reached the tables that it links to."""
    with _changing(backend, author) as change:
        for field in change.draft.tables[table_id].ordered_fields():
            if field.is_stored:
                change.draft.complete_link(table_id, field)
        change.send_fields()


def update_table(backend: Backend, author: Author, table_id: str, patch: TablePatch) -> None:
    with _changing(backend, author) as change:
        draft = change.draft
        given = patch.model_dump(exclude_none=True)
        given |= patch.model_dump(include={"client_link_field_id"}, exclude_unset=True)
        info = TableInfo.model_validate(draft.info(table_id).model_dump() | given)
        if (link := patch.client_link_field_id) and draft.field(table_id, link).type != LINK:
            raise Refusal("INVALID_REQUEST", "“clientLinkFieldId” must be a link field.")
        change.check_name(table_id, info.name)
        for id in filter(None, [patch.primary_field_id, *(patch.field_order or [])]):
            draft.field(table_id, id)
        draft.tables[table_id].table = info
        if patch.client_visible and not info.client_link_field_id:
            # Named while it is certain, so that a later link cannot put it in doubt.
            with backend.db.tenant(author.org) as tx:
                link = portals.inferred_link(tx, draft.tables, table_id)
            info = info.model_copy(update={"client_link_field_id": link})
        draft.settle()
        change.send_table(table_id, info)
        change.record("table.changed", table_id, info.name)


def order_tables(backend: Backend, author: Author, table_ids: list[str]) -> None:
    """Tables that are not named follow those that are."""
    with _changing(backend, author) as change:
        infos = {id: change.draft.info(id) for id in [*table_ids, *change.draft.tables]}
        for place, (id, info) in enumerate(infos.items(), 1):
            change.send_table(id, info.model_copy(update={"order": place}))


def delete_table(backend: Backend, author: Author, table_id: str) -> None:
    """Its room and records stay, so it can be restored."""
    with _changing(backend, author) as change:
        info = change.draft.info(table_id)
        change.send_table(table_id, info.model_copy(update={"deleted": True}))
        change.record("table.deleted", table_id, info.name)


def restore_table(backend: Backend, author: Author, table_id: str) -> None:
    with _changing(backend, author) as change:
        room = change.rooms.get(table_id)
        if room is None or room.state.table is None or not room.state.table.deleted:
            raise not_found("deleted table")
        if len(change.draft.tables) >= creation.MAX_TABLES:
            raise creation.too_many_tables()
        info = room.state.table.model_copy(update={"deleted": False})
        change.check_name(table_id, info.name)
        change.draft.tables[table_id] = RoomState(table=info, fields=dict(room.state.fields))
        change.draft.settle()
        change.send_table(table_id, info)
        change.send_fields()
        change.record("table.restored", table_id, info.name)


def add_field(backend: Backend, author: Author, table_id: str, spec: FieldSpec) -> Field:
    with _changing(backend, author) as change:
        [field] = change.draft.add(table_id, [spec])
        change.send_fields()
        change.record("field.created", table_id, field.name)
        return change.draft.field(table_id, field.id)


def update_field(
    backend: Backend, author: Author, table_id: str, field_id: str, patch: FieldPatch
) -> Field:
    with _changing(backend, author) as change:
        draft, type_change = change.draft, None
        old = draft.field(table_id, field_id)
        draft.update(table_id, old, patch)
        if patch.add_choices:
            select = draft.field(table_id, old.id)
            if select.type not in SELECT_TYPES:
                raise Refusal("INVALID_REQUEST", "“addChoices” is for select fields.")
            draft.put(table_id, with_more_choices(select, patch.add_choices))
        if disturbs(old, draft.field(table_id, old.id)):
            with backend.db.tenant(author.org, snapshot=True) as tx:
                room = rooms.table(tx, table_id) or change.rooms[table_id]
                type_change = TypeChange.plan(tx, draft, room, old, patch.day_first)
            _check_loss(len(type_change.lost), patch.accept_loss)
        change.send_fields(type_change)
        field = draft.field(table_id, old.id)
        change.record("field.changed", table_id, field.name)
        return field


def _check_loss(lost: int, accepted: int) -> None:
    if lost > accepted:
        cells = "1 cell" if lost == 1 else f"{lost:,} cells"
        message = f"{cells} would not convert. Look at the preview, then send “acceptLoss”: {lost}."
        raise Refusal("CONVERSION_LOSES_DATA", message, 409)


def delete_field(backend: Backend, author: Author, table_id: str, field_id: str) -> Field:
    """Its cells stay, out of sight, so it can be restored."""
    with _changing(backend, author) as change:
        field = change.draft.field(table_id, field_id)
        change.draft.delete(table_id, field)
        change.send_fields()
        change.record("field.deleted", table_id, field.name)
        return field


def restore_field(backend: Backend, author: Author, table_id: str, field_id: str) -> Field:
    with _changing(backend, author) as change:
        change.draft.restore(table_id, change.draft.field(table_id, field_id, deleted=True))
        change.send_fields()
        field = change.draft.field(table_id, field_id)
        change.record("field.restored", table_id, field.name)
        return field
