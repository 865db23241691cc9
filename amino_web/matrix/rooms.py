"""Matrix rooms: making them, sending to them, and reading them in order."""

import json
import secrets
from collections.abc import Iterable

from amino_web.matrix.transport import Transport, path
from amino_web.model import events
from amino_web.model.events import Event
from amino_web.model.rights import power_levels
from amino_web.model.shapes import Json

_CLIENT = "/_matrix/client/v3"
_ROOM = _CLIENT + "/rooms/{}"
_PAGE = 100
# The guard has a room's other events made one at a time, so they form a single line. These can
# branch from it, and a cursor resting on one could pass an event still being written.
_TIMELINE = json.dumps({"not_types": ["m.room.member", "org.matrix.dummy_event"]})
_NOTHING = {"not_types": ["*"]}
_NEWS = {
    "event_fields": ["type"],
    "presence": _NOTHING,
    "account_data": _NOTHING,
    "room": {
        "timeline": {"limit": 1},
        "state": {**_NOTHING, "lazy_load_members": True},
        "ephemeral": _NOTHING,
        "account_data": _NOTHING,
    },
}


class Rooms:
    """Acts as the service account, unless a call is given another token."""

    def __init__(self, transport: Transport, service_token: str) -> None:
        self._call = transport.call
        self._service = service_token

    def create(
        self,
        *,
        org: str,
        kind: str,
        name: str,
        levels: dict[str, int],
        state: Iterable[tuple[str, str, Json]] = (),
    ) -> str:
        creation: Json = {
            "m.federate": False,
            events.ROOM_MARK: {"v": events.VERSION, "org": org, "kind": kind},
        }
        if kind in ("org", "client"):
            creation["type"] = "m.space"
        initial = [("m.room.guest_access", "", {"guest_access": "forbidden"}), *state]
        body = {
            "name": name,
            "room_version": "12",
            "preset": "private_chat",  # invite-only, with shared history
            "creation_content": creation,
            "power_level_content_override": power_levels(kind, levels),
            "initial_state": [
                {"type": type, "state_key": key, "content": content}
                for type, key, content in initial
            ],
        }
        reply = self._call("POST", f"{_CLIENT}/createRoom", self._service, body, timeout=300)
        return str(reply["room_id"])

    def send(self, room_id: str, type: str, content: Json, token: str | None = None) -> str:
        route = path(_ROOM + "/send/{}/{}", room_id, type, secrets.token_hex(12))
        return str(self._call("PUT", route, token or self._service, content)["event_id"])

    def put_state(
        self, room_id: str, type: str, key: str, content: Json, token: str | None = None
    ) -> str:
        route = path(_ROOM + "/state/{}/{}", room_id, type, key)
        return str(self._call("PUT", route, token or self._service, content)["event_id"])

    def state_event(self, room_id: str, type: str) -> Event:
        route = path(_ROOM + "/state/{}/", room_id, type)
        return _event(self._call("GET", route, self._service, query={"format": "event"}))

    def creation(self, room_id: str) -> Event:
        return self.state_event(room_id, events.CREATE)

    def join(self, room_id: str, user_id: str) -> None:
        route = path("/_synapse/admin/v1/join/{}", room_id)
        self._call("POST", route, self._service, {"user_id": user_id})

    def kick(self, room_id: str, user_id: str) -> None:
        self._call("POST", path(_ROOM + "/kick", room_id), self._service, {"user_id": user_id})

    def forget(self, room_id: str, token: str) -> None:
        """Until then, someone who has left a room can still read its past."""
        self._call("POST", path(_ROOM + "/forget", room_id), token, {})

    def memberships(self, user_id: str) -> dict[str, str]:
        """By room: "join", "invite", "leave" and so on."""
        route = path("/_synapse/admin/v1/users/{}/memberships", user_id)
        return dict(self._call("GET", route, self._service)["memberships"])

    def purge(self, room_id: str) -> None:
        """Deletes the room and its history from the homeserver. Safe to repeat."""
        route = path("/_synapse/admin/v1/rooms/{}", room_id)
        self._call("DELETE", route, self._service, {"block": True, "purge": True}, timeout=600)

    def joined_members(self, room_id: str) -> set[str]:
        route = path(_ROOM + "/joined_members", room_id)
        return set(self._call("GET", route, self._service)["joined"])

    def joined_rooms(self) -> list[str]:
        return list(self._call("GET", f"{_CLIENT}/joined_rooms", self._service)["joined_rooms"])

    def page(self, room_id: str, cursor: str | None) -> tuple[list[Event], str | None]:
        """The events after `cursor` and the cursor after them, which is None at the room's end."""
        query: dict[str, str | int] = {"dir": "f", "limit": _PAGE, "filter": _TIMELINE}
        if cursor:
            query["from"] = cursor
        reply = self._call("GET", path(_ROOM + "/messages", room_id), self._service, query=query)
        end = reply.get("end")
        return [_event(each) for each in reply["chunk"]], None if end == cursor else end

    def wait_for_news(self, since: str | None, seconds: float) -> tuple[list[str], str]:
        """The rooms with events after `since`. Only a doorbell: /sync leaves gaps."""
        query: dict[str, str | int] = {"set_presence": "offline"}
        if since:
            query |= {"since": since, "timeout": int(seconds * 1000), "filter": json.dumps(_NEWS)}
        else:
            query["filter"] = json.dumps({**_NEWS, "room": {"rooms": []}})
        reply = self._call("GET", f"{_CLIENT}/sync", self._service, query=query)
        return list(reply.get("rooms", {}).get("join", {})), reply["next_batch"]


def _event(raw: Json) -> Event:
    return Event(
        raw["event_id"],
        raw["type"],
        raw["sender"],
        raw["origin_server_ts"],
        raw["content"],
        raw.get("state_key"),
    )
