"""Takes an import back, from the history, and leaves alone all that people have changed since."""

from collections.abc import Sequence

from amino_web.backend import Backend
from amino_web.db import activity, records, rooms
from amino_web.db.engine import Row, Tx
from amino_web.log import projector, writer
from amino_web.log.writer import Author
from amino_web.model.errors import Refusal
from amino_web.model.mutations import Record
from amino_web.model.shapes import Json
from amino_web.tables.changes import delete_field, delete_table
from amino_web.transfer.loading import journal

_BATCH = 2_000


def undo(backend: Backend, author: Author, import_id: str) -> list[str]:
    """Gives what had to stay. Safe to repeat."""
    with backend.db.tenant(author.org) as tx:
        entry = journal.find(tx, import_id)
        if entry.shown_state == "running":
            message = "The import is still running. Undo it when it has ended."
            raise Refusal("IMPORT_RUNNING", message, 409)
        if entry.state == "undone":
            return list(entry.report["warnings"])
    tables = entry.report["tables"]
    for table in tables:  # an interrupted import leaves its last batches to the worker
        projector.catch_up_table(backend, author.org, table["id"])
    with backend.db.tenant(author.org) as tx:
        whole = [t["id"] for t in tables if t["created"] and not _touched(tx, import_id, t["id"])]
        # From here on, the same files make a new import.
        tx.run("UPDATE imports SET fingerprint = '' WHERE id = :id", id=import_id)
    notes = []
    if kept := _take_back_changes(backend, author, import_id, whole):
        notes.append(f"{kept:,} of the records had been changed since, and stayed.")
    for table in tables:
        notes += _take_back_schema(backend, author, table, table["id"] in whole)
    with backend.db.tenant(author.org) as tx:
        journal.finish(tx, import_id, "undone", {"warnings": notes, "error": None})
        activity.record(tx, "import.undone", author.origin.sender, import_id)
    return notes


def _touched(tx: Tx, import_id: str, table_id: str, ids: list[str] | None = None) -> set[str]:
    """The records that something other than this import has written, or linked to."""
    return set(
        tx.values(
            """SELECT record_id FROM history WHERE table_id = :table_id
                AND (CAST(:ids AS text[]) IS NULL OR record_id = ANY(:ids))
                AND position(:id IN mutation_id) = 0
            UNION SELECT r.id FROM records r JOIN links l ON l.target_id = r.id
            JOIN history h ON h.record_id = l.record_id AND position(:id IN h.mutation_id) = 0
                AND h.fields -> l.field_id ? r.id
            WHERE r.table_id = :table_id AND (CAST(:ids AS text[]) IS NULL OR r.id = ANY(:ids))""",
            table_id=table_id,
            ids=ids,
            id=import_id,
        )
    )


def _take_back_changes(backend: Backend, author: Author, import_id: str, whole: list[str]) -> int:
    with backend.db.tenant(author.org) as tx:
        live = [room.subject_id for room in rooms.tables(tx) if room.subject_id not in whole]
    kept = 0
    for table_id in live:
        after = f"{import_id}:"
        while True:
            with backend.db.tenant(author.org, snapshot=True) as tx:
                entries = tx.all(
                    """SELECT mutation_id, record_id, op, fields, previous FROM history
                    WHERE mutation_id > :after AND mutation_id < :end AND table_id = :table_id
                    ORDER BY mutation_id LIMIT :limit""",
                    after=after,
                    end=f"{import_id}:z",
                    table_id=table_id,
                    limit=_BATCH,
                )
                changes, left = _reversals(tx, import_id, table_id, entries)
            if not entries:
                break
            outcomes = writer.write(backend, author, changes)
            kept += left + sum(outcome.status == "rejected" for outcome in outcomes)
            after = entries[-1].mutation_id
    return kept


def _reversals(
    tx: Tx, import_id: str, table_id: str, entries: Sequence[Row]
) -> tuple[list[Json], int]:
    ids = [entry.record_id for entry in entries]
    now, touched = records.by_ids(tx, table_id, ids), _touched(tx, import_id, table_id, ids)
    changes, kept = [], 0
    for entry in entries:
        record = now.get(entry.record_id)
        if record is None or record.deleted:
            continue
        op, fields, partly = _reversal(entry, record)
        if op == "DEL" and record.id in touched:
            kept += 1
            continue
        kept += partly
        if fields or op == "DEL":
            target = {"id": f"u{entry.mutation_id}", "tableId": table_id, "recordId": record.id}
            changes.append({**target, "op": op, "fields": fields, "baseVersion": record.version})
    return changes, kept


def _reversal(entry: Row, record: Record) -> tuple[str, Json, bool]:
    """The op and its fields, and whether a cell must stay."""
    if entry.op == "INS":
        return "DEL", {}, False
    before = {id: entry.previous.get(id) for id in entry.fields}
    if entry.op == "ADD":
        added = {id: [i for i in entry.fields[id] if i not in (before[id] or [])] for id in before}
        return "REM", {id: items for id, items in added.items() if items}, False
    fields = {id: cell for id, cell in before.items() if record.cells.get(id) == entry.fields[id]}
    return "ALT", fields, any(record.cells.get(id) != before[id] for id in before.keys() - fields)


def _take_back_schema(backend: Backend, author: Author, table: Json, whole: bool) -> list[str]:
    with backend.db.tenant(author.org) as tx:
        room = rooms.table(tx, table["id"])
        used = tx.values(
            """SELECT DISTINCT jsonb_object_keys(cells) FROM records
            WHERE table_id = :id AND status = 'live' AND NOT :whole""",
            id=table["id"],
            whole=whole,
        )
    if room is None or room.state.table is None or room.state.table.deleted:
        return []
    if whole:
        delete_table(backend, author, room.subject_id)
        return []
    if table["created"]:
        return [f'The table "{table["name"]}" stays, because people have worked in it.']
    notes = []
    for field in room.state.ordered_fields():
        if field.id in table["newFieldIds"] and field.id in used:
            notes.append(f'The field "{field.name}" stays, because it holds later work.')
        elif field.id in table["newFieldIds"] and field.id != room.state.table.primary_field_id:
            delete_field(backend, author, room.subject_id, field.id)
    return notes
