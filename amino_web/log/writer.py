"""The one way to change records: check, send to the table's room, fold, and report."""

import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import msgspec

from amino_web.backend import Backend
from amino_web.db import rooms
from amino_web.db.rooms import Room
from amino_web.log import projector, refusals, table_store
from amino_web.matrix.transport import MatrixError
from amino_web.model import events, rules
from amino_web.model.caller import Caller
from amino_web.model.errors import Refusal
from amino_web.model.events import Origin
from amino_web.model.ids import is_id
from amino_web.model.ledger import Ledger
from amino_web.model.mutations import Mutation
from amino_web.model.roles import Role
from amino_web.model.shapes import Json

T = TypeVar("T")


@dataclass(frozen=True)
class Author:
    org: str
    origin: Origin
    token: str | None = field(default=None, repr=False)  # None sends as the service account
    role: Role = Role.OWNER  # in the firm; a table's room may not have heard of a demotion yet

    @classmethod
    def of(cls, caller: Caller) -> "Author":
        origin = Origin(caller.user_id, caller.device_id, caller.source)
        return cls(caller.org, origin, caller.matrix_token, caller.role)

    @classmethod
    def service(cls, backend: Backend, org: str, source: str) -> "Author":
        return cls(org, Origin(backend.matrix.service_user, source=source))


@dataclass(frozen=True)
class Outcome:
    status: Literal["applied", "duplicate", "rejected"]
    refusal: Refusal | None = None


_DUPLICATE = Outcome("duplicate")
_UNSETTLED = 3  # batches that a write in bulk leaves to the worker before it asks for verdicts
# A retry waits for the attempt still under way, and so does not put a second copy in the log.
# By firm and sender, or for a write in bulk by firm and table.
_turns: defaultdict[tuple[str, str], threading.Lock] = defaultdict(threading.Lock)

_folding: defaultdict[tuple[str, str], threading.Lock] = defaultdict(threading.Lock)


def write(backend: Backend, author: Author, mutations: Sequence[Any]) -> list[Outcome]:
    """Takes unchecked mutations, each with its `tableId`; a table's keep their order.

    A failure of the database or the homeserver is raised. Sending the same again is then safe.
    """
    outcomes: dict[int, Outcome] = {}
    by_table: defaultdict[str, dict[int, Any]] = defaultdict(dict)
    for index, raw in enumerate(mutations):
        try:
            rules.mutation_id(raw)
            if author.role < Role.VIEWER or not is_id("tbl", raw.get("tableId")):
                raise rules.table_not_found()
            by_table[raw["tableId"]][index] = raw
        except Refusal as refusal:
            outcomes[index] = Outcome("rejected", refusal)
    with _turns[author.org, author.origin.sender]:
        for table_id, raws in by_table.items():
            batch = _Batch(backend, author, table_id, raws)
            batch.send()
            outcomes |= batch.outcomes()
    return [outcomes[index] for index in range(len(mutations))]


def write_in_bulk(
    backend: Backend, author: Author, table_id: str, batches: Iterable[Sequence[Json]]
) -> Generator[list[Outcome], None, None]:
    """As `write` for each batch, which must not depend on those before it.

    While the homeserver takes one, the next is rehearsed, and the worker folds the last.
    """
    unsettled: deque[_Batch] = deque()

    def settle() -> list[Outcome]:
        return [each for _, each in sorted(unsettled.popleft().outcomes(late=True).items())]

    with _turns[author.org, table_id], ThreadPoolExecutor(1) as sender:
        projector.catch_up_table(backend, author.org, table_id)  # with a run that was cut off
        sending = None
        for raws in batches:
            unsettled.append(_Batch(backend, author, table_id, dict(enumerate(raws))))
            if sending:
                sending.result()  # nothing may overtake a batch that failed
            sending = sender.submit(unsettled[-1].send)
            if len(unsettled) > _UNSETTLED:
                yield settle()
        if sending:
            sending.result()
    while unsettled:
        yield settle()


def write_all(backend: Backend, author: Author, mutations: Sequence[Any]) -> None:
    """For callers that expect no refusal: raises the first."""
    for outcome in write(backend, author, mutations):
        if outcome.refusal:
            raise outcome.refusal


def send(backend: Backend, author: Author, room: Room, type: str, content: Json) -> None:
    """Sends an event that is not a record's, in parts if need be, and folds it."""
    ids = [_send(backend, author, room, type, part) for part in events.split(content)]
    _fold_or_raise(backend, author, room, ids[-1])


def put_state(
    backend: Backend, author: Author, room: Room, type: str, key: str, content: Json
) -> None:
    """Sets a piece of the room's state, and folds it."""
    put = backend.matrix.rooms.put_state
    id = _as_member(
        backend, author, room, lambda: put(room.room_id, type, key, content, author.token)
    )
    _fold_or_raise(backend, author, room, id)


def _fold_or_raise(backend: Backend, author: Author, room: Room, event_id: str) -> None:
    projector.catch_up(backend, author.org, room.room_id, until=event_id)
    with backend.db.tenant(author.org) as tx:
        problem = tx.first("SELECT * FROM log_problems WHERE event_id = :id", id=event_id)
    if problem:
        raise Refusal(problem.type, problem.message, problem.status)


def _as_member(backend: Backend, author: Author, room: Room, act: Callable[[], T]) -> T:
    """Someone whose role is new can write before the worker has joined them to the room."""
    try:
        return act()
    except MatrixError as error:
        sender = author.origin.sender
        if error.http_status != 403 or room.state.role(sender) < Role.VIEWER:
            raise
        if sender in backend.matrix.rooms.joined_members(room.room_id):
            raise
    backend.matrix.rooms.join(room.room_id, sender)
    return act()


def _send(backend: Backend, author: Author, room: Room, type: str, content: Json) -> str:
    send = backend.matrix.rooms.send
    return _as_member(
        backend, author, room, lambda: send(room.room_id, type, content, author.token)
    )


class _Batch:
    """One table's mutations, each under its place in the call. Making it rehearses them."""

    def __init__(self, backend: Backend, author: Author, table_id: str, raws: dict[int, Any]):
        self._backend, self._author, self._table_id = backend, author, table_id
        self._sent: list[str] = []
        self._denial: Refusal | None = None
        self._passed: dict[int, Mutation] = {}
        self._outcomes = dict.fromkeys(raws, Outcome("rejected", rules.table_not_found()))
        sender = author.origin.sender
        with backend.db.tenant(author.org, snapshot=True) as tx:
            if (room := rooms.table(tx, table_id)) is None:
                return
            self._room, self._rules = room, room.state.to_json()
            level = min(room.state.levels.get(sender, 0), author.role)
            room.state.levels = room.state.levels | {sender: level}
            ledger = Ledger(room.state, room.version, room.record_count)
            table_store.load(tx, table_id, ledger, sender, list(raws.values()))
            earlier = refusals.recall(tx, author.origin, [raw["id"] for raw in raws.values()])
        self._outcomes, self._passed = _rehearse(ledger, author.origin, raws, earlier)
        refused = {raws[at]["id"]: x.refusal for at, x in self._outcomes.items() if x.refusal}
        refusals.remember(backend.db, author.org, author.origin, refused)

    def send(self) -> None:
        author, mutations = self._author, (each.to_json() for each in self._passed.values())
        try:
            for content in events.pack(mutations, author.origin):
                self._sent.append(_send(self._backend, author, self._room, events.MUTATE, content))
        except MatrixError as error:
            if error.http_status != 403:
                raise
            self._denial = Refusal("FORBIDDEN", error.message, 403)

    def outcomes(self, *, late: bool = False) -> dict[int, Outcome]:
        """With `late`, the worker has probably folded the events already."""
        if not self._passed:
            return self._outcomes
        # Writers queue here: waiting at the room's row would hold a database connection each.
        turn = _folding[self._author.org, self._table_id]
        queued = turn.locked()
        with turn:
            verdicts = self._verdicts() if late or queued else {}
            if len(verdicts) < len(self._passed):
                last = self._sent[-1] if self._sent else None
                projector.catch_up(self._backend, self._author.org, self._room.room_id, until=last)
                verdicts = self._verdicts()
        if self._denial and self._rules_have_changed():
            # The guard refuses a whole event, so the rest of it deserves another try.
            raise _try_again("The table's rules changed while this was being sent.")
        if not self._denial and len(verdicts) < len(self._passed):
            raise _try_again("The change was sent but has not come back yet.")
        return (
            self._outcomes
            | dict.fromkeys(self._passed, Outcome("rejected", self._denial))
            | verdicts
        )

    def _rules_have_changed(self) -> bool:
        with self._backend.db.tenant(self._author.org) as tx:
            room = rooms.table(tx, self._table_id)
        return room is None or room.state.to_json() != self._rules

    def _verdicts(self) -> dict[int, Outcome]:
        """What the projector has decided; another writer's event may have come in between."""
        with self._backend.db.tenant(self._author.org) as tx:
            applied = tx.all(
                """SELECT mutation_id, event_id = ANY(:sent) AS ours FROM history
                WHERE mutation_id = ANY(:ids) AND table_id = :table_id AND sender = :sender""",
                ids=[each.id for each in self._passed.values()],
                table_id=self._table_id,
                sender=self._author.origin.sender,
                sent=self._sent,
            )
            sql = "SELECT * FROM log_problems WHERE event_id = ANY(:sent)"
            problems = tx.all(sql, sent=self._sent)
        by_id = {
            row.mutation_id: Outcome("rejected", Refusal(row.type, row.message, row.status))
            for row in problems
        }
        by_id |= {id: Outcome("applied") if ours else _DUPLICATE for id, ours in applied}
        return {at: by_id[each.id] for at, each in self._passed.items() if each.id in by_id}


def _try_again(cause: str) -> Refusal:
    return Refusal("TRY_AGAIN", f"{cause} Try again.", 503)


def _rehearse(
    ledger: Ledger, origin: Origin, batch: dict[int, Any], refused: dict[str, Refusal]
) -> tuple[dict[int, Outcome], dict[int, Mutation]]:
    """Runs the rules as the projector will, so that what they refuse never enters the log."""
    outcomes: dict[int, Outcome] = {}
    passed: dict[int, Mutation] = {}
    now = int(time.time() * 1000)
    for index, raw in batch.items():
        try:
            if (origin.sender, raw["id"]) not in ledger.seen:
                if raw["id"] in refused:
                    raise refused[raw["id"]]
                _check_size(raw)
            applied = ledger.take(raw, origin, now)
        except Refusal as refusal:
            outcomes[index] = Outcome("rejected", refusal)
            continue
        if applied:
            passed[index] = applied.mutation
        else:
            outcomes[index] = _DUPLICATE
    return outcomes, passed


def _check_size(raw: Json) -> None:
    try:
        size = len(msgspec.json.encode(raw))
    except (UnicodeError, RecursionError):
        return  # the rules name the cause
    if size > events.MAX_MUTATION_BYTES:
        message = f"One change holds at most {events.MAX_MUTATION_BYTES:,} bytes."
        raise Refusal("MUTATION_TOO_LARGE", message, 413)
