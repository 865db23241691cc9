"""The guard: a module that runs inside Synapse, and refuses what is sent straight to it.

modules:
  - module: amino_web.matrix.guard.Guard
    config: {service_user: "@amino-service:example.com"}
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from synapse.module_api.errors import Codes, ConfigError, SynapseError

from amino_web.matrix import guard_order, guard_reads, guard_report
from amino_web.model import admission, events
from amino_web.model.errors import Refusal
from amino_web.model.events import Event
from amino_web.model.ids import is_user_id
from amino_web.model.room import RoomState
from amino_web.model.shapes import Json

State = Mapping[tuple[str, str], Any]
_READ = (events.POWER_LEVELS, events.CONFIG, events.SCHEMA_TABLE, events.SCHEMA_FIELD)
_REMEMBERED_ROOMS = 500


def _plain(event: Any) -> Event:
    data = event.get_dict()
    return Event(
        event.event_id, event.type, event.sender, 0, data["content"], data.get("state_key")
    )


def _refuse(message: str) -> Exception:
    error: Exception = SynapseError(403, message, Codes.FORBIDDEN)
    return error


def _fold(creator: str, sources: list[Any]) -> RoomState:
    """All counts as sent by the creator: whoever set the schema was an admin at the time."""
    room = RoomState(creator=creator)
    for source in map(_plain, sources):
        with suppress(Refusal):
            room.take(Event(source.id, source.type, creator, 0, source.content, source.state_key))
    return room


class Guard:
    def __init__(self, config: Json, api: Any) -> None:
        self._service = config["service_user"]
        self._shared = config.get("shared_server", False)
        # Parsing a wide table's fields for every event would slow each push.
        self._states: dict[str, tuple[frozenset[str], RoomState]] = {}
        guard_reads.install(self._service, lambda creation: self._kind_of(creation) is not None)
        guard_order.install()
        guard_report.install(api, self._service)
        api.register_third_party_rules_callbacks(
            check_event_allowed=self.check_event_allowed,
            on_create_room=self.on_create_room,
            check_threepid_can_be_invited=self.check_threepid_can_be_invited,
            check_visibility_can_be_modified=self.check_visibility_can_be_modified,
            check_can_deactivate_user=self.check_can_deactivate_user,
        )

    @staticmethod
    def parse_config(config: Json) -> Json:
        if not is_user_id(config.get("service_user")):
            raise ConfigError("Give the whole Matrix id of Amino's account.", ["service_user"])
        return config

    def _kind(self, state: State) -> str | None:
        return self._kind_of(state.get((events.CREATE, "")))

    def _kind_of(self, creation: Any) -> str | None:
        """None for a room that is not Amino's."""
        if creation is None or creation.sender != self._service:
            return None
        mark = creation.content.get(events.ROOM_MARK)
        return mark["kind"] if mark else None

    def _room_state(self, room_id: str, state: State) -> RoomState:
        sources = [event for (type, _), event in state.items() if type in _READ]
        ids = frozenset(event.event_id for event in sources)
        known = self._states.pop(room_id, None)
        if known is None or known[0] != ids:
            known = ids, _fold(self._service, sources)
        self._states[room_id] = known
        if len(self._states) > _REMEMBERED_ROOMS:
            del self._states[next(iter(self._states))]
        return known[1]

    def _place(self, kind: str, event: Any, state: State) -> admission.Place:
        if event.sender == self._service:  # what it may do depends on the kind of room alone
            return admission.Place(kind, RoomState(creator=self._service), {}, frozenset())
        joined = frozenset(
            user
            for (type, user), each in state.items()
            if type == admission.MEMBER and each.membership == "join"
        )
        levels = _plain(state[events.POWER_LEVELS, ""]).content
        return admission.Place(kind, self._room_state(event.room_id, state), levels, joined)

    async def check_event_allowed(self, event: Any, state: State) -> tuple[bool, None]:
        if kind := self._kind(state):
            try:
                admission.check(_plain(event), self._place(kind, event, state))
            except Refusal as refusal:
                # Returning False would hide the reason from the sender.
                raise _refuse(refusal.message) from None
        return True, None

    async def on_create_room(self, requester: Any, request: Json, is_admin: bool) -> None:
        if requester.user.to_string() != self._service and not self._shared:
            raise _refuse("On this server, rooms are made by Amino.")

    async def check_threepid_can_be_invited(self, medium: str, address: str, state: State) -> bool:
        return self._kind(state) is None

    async def check_visibility_can_be_modified(self, room_id: str, state: State, to: str) -> bool:
        return self._kind(state) is None or to != "public"

    async def check_can_deactivate_user(self, user_id: str, by_admin: bool) -> bool:
        """A firm could lose its last owner, and erasing an account hides its part of the log."""
        return by_admin
