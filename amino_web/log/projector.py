"""The projector: reads a room from its cursor and folds what it finds into PostgreSQL.

The worker runs it when a room has news. A writer runs it straight after sending, which is why a
write shows in the next read. A lock on the room's row keeps the two from folding an event twice.
"""

from amino_web.backend import Backend
from amino_web.db import rooms
from amino_web.db.engine import Tx
from amino_web.db.rooms import Room
from amino_web.log.client_folds import MatterFold, PortalFold
from amino_web.log.fold import Fold
from amino_web.log.org_fold import OrgFold
from amino_web.log.table_fold import TableFold
from amino_web.model.events import Event
from amino_web.model.room import RoomState

_FOLDS: dict[str, type[Fold]] = {
    "org": OrgFold,
    "table": TableFold,
    "matter": MatterFold,
    "portal": PortalFold,
}


def _fold_page(backend: Backend, tx: Tx, room: Room) -> list[Event] | None:
    """None at the room's end. The cursor is saved with the data, so a crash repeats nothing."""
    page, cursor = backend.matrix.rooms.page(room.room_id, room.cursor)
    if cursor is None:
        return None
    room.cursor = cursor
    _FOLDS[room.kind](tx, room).run(page)
    return page


def catch_up(backend: Backend, org: str, room_id: str, until: str | None = None) -> list[str]:
    """Folds to the room's end, or to the event `until`. Gives the types of what it folded."""
    types: list[str] = []
    while True:
        with backend.db.tenant(org) as tx:
            room = rooms.lock(tx, room_id)
            page = _fold_page(backend, tx, room) if room else None
        if page is None:
            return types
        types += (event.type for event in page)
        if any(event.id == until for event in page):
            return types


def catch_up_table(backend: Backend, org: str, table_id: str) -> None:
    with backend.db.tenant(org) as tx:
        room = rooms.table(tx, table_id)
    if room:
        catch_up(backend, org, room.room_id)


def refold(backend: Backend, org: str, room_id: str) -> None:
    """Folds a room again from its start, in one transaction: readers never see it half done."""
    with backend.db.tenant(org) as tx:
        old = rooms.lock(tx, room_id)
        if old is None:
            return
        room = Room(room_id, old.kind, old.subject_id, None, RoomState(), 0, 0)
        _FOLDS[room.kind](tx, room).clear()
        while _fold_page(backend, tx, room) is not None:
            pass
