"""The background process: follows the log, and does each feature's chores.

A feature's `chores.py` lists functions of `(backend, org)` in `CHORES`. Each must be safe to
interrupt and to repeat. Those in `PROMPT_CHORES` run as soon as the firm's feed has news. They
do a little at a time, and give True to be run again.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from amino_web import discovery
from amino_web.backend import Backend
from amino_web.db import directory, leadership, news, rooms, throttle
from amino_web.log import projector
from amino_web.model import events
from amino_web.model.errors import Refusal
from amino_web.orgs import mirror

logger = logging.getLogger(__name__)
_CHORE_SECONDS = 15
_GATHER_SECONDS = 0.25  # so that a burst of edits is looked at once
# Most events are Amino's own, and their writer folds them sooner with Synapse to itself.
_HEAD_START_SECONDS = 0.15
_LONGEST_HEAD_START = 1.0  # while events keep coming, a few large pages cost less than many small
_RETRY_SECONDS = 5
_POLL_SECONDS = 15


@contextmanager
def _surviving(what: str) -> Iterator[None]:
    """One firm's trouble must not stop the work for the others."""
    try:
        yield
    except Refusal as refusal:
        logger.warning("%s failed: %s", what, refusal.type)
    except Exception:
        logger.exception("%s failed", what)


def _all_rooms(backend: Backend) -> list[str]:
    found = []
    for org in directory.firms(backend.db):
        with backend.db.tenant(org) as tx:
            found += rooms.ids(tx)
    return found


def _project(backend: Backend, room_id: str) -> None:
    if org := directory.find(backend.db, "room", room_id):
        types = projector.catch_up(backend, org, room_id)
        if {events.POWER_LEVELS, events.CONFIG, events.SPACE_CHILD} & set(types):
            with backend.db.tenant(org) as tx:
                kind = tx.value("SELECT kind FROM rooms WHERE room_id = :id", id=room_id)
            if kind in ("org", "table"):
                mirror.mirror(backend, org)


def _follow(backend: Backend, lead: leadership.Lead) -> None:
    # The bell is set before the first pass, so that nothing falls between the two.
    _, since = backend.matrix.rooms.wait_for_news(None, 0)
    due = dict.fromkeys(_all_rooms(backend))
    streak = 0
    while True:
        for room_id in list(due):
            with _surviving("Projecting a room"):
                _project(backend, room_id)
                del due[room_id]
        lead.made_progress(current_for=None if due else _POLL_SECONDS + 1)
        asked = time.monotonic()
        stirred, since = backend.matrix.rooms.wait_for_news(since, 2 if due else _POLL_SECONDS)
        streak = streak + 1 if time.monotonic() - asked < _HEAD_START_SECONDS else 1
        if stirred:
            lead.has_news()
            time.sleep(min(streak * _HEAD_START_SECONDS, _LONGEST_HEAD_START))
        due |= dict.fromkeys(stirred)


def _do_chores(backend: Backend, leading: threading.Event) -> None:
    chores = [chore for module in discovery.modules("chores") for chore in module.CHORES]
    while leading.wait():
        with _surviving("Listing the firms"):
            throttle.forget_lapsed(backend.db)
            for org in directory.firms(backend.db):
                _run_each(backend, org, chores)
        time.sleep(_CHORE_SECONDS)


def _do_prompt_chores(backend: Backend, leading: threading.Event) -> None:
    modules = discovery.modules("chores")
    chores = [chore for module in modules for chore in getattr(module, "PROMPT_CHORES", ())]
    while leading.wait():
        with _surviving("Listening for news"), news.subscription(backend.db) as firms_with_news:
            due = dict.fromkeys(directory.firms(backend.db), 0.0)  # when each is next to be run
            while leading.is_set():
                pause = min(due.values(), default=math.inf) - time.monotonic()
                for org in firms_with_news(min(max(pause, 0), _CHORE_SECONDS)):
                    due.setdefault(org, time.monotonic() + _GATHER_SECONDS)
                for org in [org for org, at in due.items() if at <= time.monotonic()]:
                    due[org] = time.monotonic() + _RETRY_SECONDS
                    again = _run_each(backend, org, chores)
                    if any(again):
                        due[org] = 0.0
                    elif len(again) == len(chores):
                        del due[org]
        time.sleep(1)


def _run_each(
    backend: Backend, org: str, chores: list[Callable[[Backend, str], bool]]
) -> list[bool]:
    """What each gave, of those that did not fail."""
    results = []
    for chore in chores:
        with _surviving(chore.__name__):
            results.append(chore(backend, org))
    return results


def run(backend: Backend) -> None:
    logger.info("Waiting for the lead")
    leading = threading.Event()
    for work in (_do_chores, _do_prompt_chores):
        threading.Thread(target=work, args=(backend, leading), daemon=True).start()
    while True:
        with _surviving("Following the log"), leadership.lead(backend.db) as lead:
            logger.info("Leading")
            leading.set()
            _follow(backend, lead)
        leading.clear()
        time.sleep(1)
