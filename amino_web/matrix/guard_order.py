"""The guard's part in ordering: a room's events are made one at a time.

Synapse lets events that are sent at once branch from the same parent. /messages then sorts one that
arrives late in front of others, where a reader's cursor has already passed. A module has no
callback that lasts until an event is stored, so this wraps the function that makes and stores one.
"""

from typing import Any

from synapse.handlers.message import EventCreationHandler

_SEND = "_create_and_send_nonmember_event_locked"


def install() -> None:
    """A Synapse without that function fails to start."""
    original = getattr(EventCreationHandler, _SEND)

    async def in_turn(handler: Any, *, event_dict: Any, **rest: Any) -> Any:
        async with handler.limiter.queue(("amino", event_dict["room_id"])):
            return await original(handler, event_dict=event_dict, **rest)

    setattr(EventCreationHandler, _SEND, in_turn)
