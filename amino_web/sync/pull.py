"""One page of the feed, for one caller."""

import json
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import msgspec

from amino_web.backend import Backend
from amino_web.db import portals
from amino_web.db.engine import Row, Tx
from amino_web.db.portals import Portal
from amino_web.model.caller import Caller
from amino_web.model.errors import Refusal
from amino_web.model.portal.case import digest
from amino_web.model.roles import Role
from amino_web.model.shapes import Json
from amino_web.sharing import delivery
from amino_web.sync.blocks import blocks

_PAGE_ROWS = 5_000
_PAGE_BYTES = 4 * 2**20


@dataclass(frozen=True)
class _Cursor:
    scope: str
    items: int = 0
    records: int = 0
    # The feed's head when the cursor was made. A database restored from an older backup lacks
    # that mark, even after its numbers have grown past it again.
    head: int = 0
    mark: str = ""
    case: str = ""  # the digest of what a client last got
    remaining: int = 0  # carried along, because counting costs more than reading a page


def _context(caller: Caller) -> str:
    return f"cursor 1 {caller.org}"


def _read_cursor(backend: Backend, caller: Caller, text: str) -> _Cursor:
    try:
        return _Cursor(*json.loads(backend.sealer.open(text, _context(caller))))
    except ValueError:
        message = "The cursor is not one that this server gave out. Pull again without it."
        raise Refusal("INVALID_CURSOR", message, 400) from None


def _check_mark(tx: Tx, cursor: _Cursor) -> None:
    mark = tx.value("SELECT CAST(mark AS text) FROM feed_marks WHERE seq = :seq", seq=cursor.head)
    if cursor.head and mark != cursor.mark:
        message = "The server was restored from a backup that is older than this device's copy."
        raise Refusal("SERVER_RESTORED", message, 409)


def _scope(caller: Caller, portal: Portal | None) -> str:
    """When it changes, the device's copy starts again."""
    if caller.role >= Role.VIEWER:
        return "staff" if caller.role >= Role.STAFF else "firm"
    return f"client {portal.record_id}" if portal else "client"


def _items(tx: Tx, caller: Caller, portal: Portal | None, cursor: _Cursor) -> Sequence[Row]:
    if caller.role >= Role.VIEWER:
        scopes, shared = ["firm", cursor.scope], ""
    else:  # nothing is for all clients
        scopes, shared = ["client"], (portal and portal.portal_room_id) or caller.user_id
    return tx.all(
        """SELECT kind, key, CAST(body AS text), seq FROM feed_items
        WHERE seq > :after AND scope = ANY(:scopes) AND audience IN (:shared, :user_id)
            AND (body IS NOT NULL OR :after > 0)
        ORDER BY seq LIMIT :limit""",
        after=cursor.items,
        scopes=scopes,
        shared=shared,
        user_id=caller.user_id,
        limit=_PAGE_ROWS,
    )


_LIVE_TABLE = """table_id = ANY(ARRAY(SELECT subject_id FROM rooms
    WHERE kind = 'table' AND state -> 'table' ->> 'deleted' = 'false'))"""


def record_page(tx: Tx, after: int, expected: int = 0) -> tuple[Sequence[Row], int]:
    """A page, and about how many records are behind it: 0 only if none are."""
    rows = tx.all(
        f"""SELECT table_id, status, id, number, version, created_at, created_by, modified_at,
            modified_by, nullif(stamps, '{{}}'), CAST(cells AS text), seq, bytes_so_far
        FROM (SELECT *, sum(size) OVER (ORDER BY seq) AS bytes_so_far FROM records
            WHERE seq > :after AND {_LIVE_TABLE} ORDER BY seq LIMIT :limit) page
        WHERE bytes_so_far - size < :bytes ORDER BY seq""",
        after=after,
        limit=_PAGE_ROWS,
        bytes=_PAGE_BYTES,
    )
    if not rows or (len(rows) < _PAGE_ROWS and rows[-1].bytes_so_far < _PAGE_BYTES):
        return rows, 0
    if expected > len(rows):
        return rows, expected - len(rows)
    sql = f"SELECT count(*) FROM records WHERE seq > :after AND {_LIVE_TABLE}"
    return rows, tx.value(sql, after=rows[-1].seq)


def pull(backend: Backend, caller: Caller, cursor_text: str | None) -> Json:
    """Items come before records, so that a table's schema is there before its rows."""
    delivery.refresh(backend, caller.org)
    given = _read_cursor(backend, caller, cursor_text) if cursor_text else None
    with backend.db.tenant(caller.org, snapshot=True) as tx:
        portal = portals.of_user(tx, caller.user_id) if caller.role < Role.VIEWER else None
        scope = _scope(caller, portal)
        cursor = given if given and given.scope == scope else _Cursor(scope)
        _check_mark(tx, cursor)
        last = tx.first("SELECT seq, CAST(mark AS text) FROM feed_marks ORDER BY seq DESC LIMIT 1")
        head, mark = last or (0, "")
        items = _items(tx, caller, portal, cursor)
        more_items = len(items) == _PAGE_ROWS
        wants_records = caller.role >= Role.VIEWER and not more_items
        records, remaining = (
            record_page(tx, cursor.records, cursor.remaining) if wants_records else ([], 0)
        )
        # Worked out afresh and sent whole: it is never stale, and what has left it leaves no trace.
        case = portal and portals.case_for(tx, portal.client, caller.user_id)
    after = _Cursor(
        scope,
        items[-1].seq if more_items else head,
        cursor.records if more_items else records[-1].seq if remaining else head,
        head,
        mark,
        digest(case) if case else "",
        remaining,
    )
    news = [{"kind": "case", "key": "own", "body": case}] if after.case != cursor.case else []
    return {
        "v": 1,
        # Sealed, so that it tells a client nothing of how busy the firm is.
        "cursor": backend.sealer.seal(json.dumps(astuple(after)).ljust(160), _context(caller)),
        "more": more_items or remaining > 0,
        "remaining": remaining,
        "reset": given is not None and given.scope != scope,
        **caller.standing(),
        "items": news
        + [
            {"kind": kind, "key": key, "body": msgspec.Raw(body or "null")}
            for kind, key, body, _ in items
        ],
        "records": blocks(records),
    }
