"""Logins: what a cookie stands for, and the ways in which it ends.

A login has a lease. A script's moves on with every request. A browser's is short, and only an
unlocked tab can renew it, so the cookie of a closed or locked laptop soon opens nothing.
"""

import hmac
import secrets
import threading
from datetime import timedelta
from enum import StrEnum

from amino_web.backend import Backend
from amino_web.db import feed, members, rooms
from amino_web.db.engine import Row, Tx
from amino_web.matrix.transport import MatrixError
from amino_web.model.caller import Caller
from amino_web.model.errors import Refusal
from amino_web.model.ids import new_id

DEVICE_LEASE = timedelta(minutes=3)
# After an edit, all of a firm's devices ask again at once. Taking turns spares the pool from
# opening and dropping connections for them.
_turns = threading.BoundedSemaphore(3)
VERIFY_EVERY = timedelta(minutes=5)


class Ending(StrEnum):
    """Why a login is over, from the mildest; a graver reason replaces a milder one."""

    LOGIN_EXPIRED = "LOGIN_EXPIRED"
    SIGNED_OUT = "SIGNED_OUT"
    PASSWORD_CHANGED = "PASSWORD_CHANGED"
    # From here on, the device also purges the firm's data.
    DEVICE_SIGNED_OUT = "DEVICE_SIGNED_OUT"
    ACCOUNT_DISABLED = "ACCOUNT_DISABLED"
    ACCOUNT_REMOVED = "ACCOUNT_REMOVED"


_MESSAGES = {
    Ending.LOGIN_EXPIRED: "Your sign-in has expired. Sign in again.",
    Ending.SIGNED_OUT: "You were signed out. Sign in again.",
    Ending.PASSWORD_CHANGED: "Your password was changed. Sign in with the new one.",
    Ending.DEVICE_SIGNED_OUT: "This device was signed out from another one.",
    Ending.ACCOUNT_DISABLED: "This account has been disabled. Ask an admin of your firm.",
    Ending.ACCOUNT_REMOVED: "This account no longer has access to the firm.",
}


def ended(reason: Ending) -> Refusal:
    return Refusal(reason.value, _MESSAGES[reason], 401)


def not_signed_in() -> Refusal:
    return Refusal("AUTHENTICATION_REQUIRED", "Sign in to do this.", 401)


def start(backend: Backend, tx: Tx, user_id: str, token: str, device_id: str | None) -> str:
    """Gives the text for the cookie."""
    id, nonce = new_id("log"), secrets.token_hex(16)
    idle = timedelta(minutes=rooms.org_space(tx).state.config.idle_lock_minutes)
    # A device has one login. The one that it had waits for the worker to end its Matrix token.
    tx.run(
        "UPDATE logins SET device_id = NULL, end_reason = 'SIGNED_OUT' WHERE device_id = :device",
        device=device_id,
    )
    tx.run(
        """INSERT INTO logins (id, user_id, device_id, nonce, sealed_token, lease_until)
        VALUES (:id, :user_id, :device, :nonce, :sealed, now() + :lease)""",
        id=id,
        user_id=user_id,
        device=device_id,
        nonce=nonce,
        sealed=backend.sealer.seal(token, id),
        lease=DEVICE_LEASE if device_id else idle,
    )
    return f"{tx.org}.{id}.{nonce}"


def end(tx: Tx, reason: Ending, *, user_id: str, login_id: str | None = None) -> None:
    """Ends one of a user's logins, or all. Their open tabs hear of it at once."""
    order = list(Ending)
    tx.run(
        """UPDATE logins SET end_reason = :reason
        WHERE user_id = :user_id AND id = coalesce(:id, id)
            AND (end_reason IS NULL OR end_reason = ANY(:milder))""",
        reason=reason.value,
        user_id=user_id,
        id=login_id,
        milder=[each.value for each in order[: order.index(reason)]],
    )
    feed.announce(tx)


def find(tx: Tx, *, id: str | None = None, device_id: str | None = None) -> Row | None:
    where = "id = :key" if id else "device_id = :key"
    return tx.first(f"SELECT *, now() AS now FROM logins WHERE {where}", key=id or device_id)


def caller_of(backend: Backend, tx: Tx, login: Row) -> Caller:
    """Raises the reason if the login is over. The lease is not looked at."""
    member = members.find(tx, login.user_id)
    if member is None or member.role is None:
        raise ended(Ending.ACCOUNT_REMOVED)
    if member.status != "active":
        raise ended(Ending.ACCOUNT_DISABLED)
    if login.end_reason:
        raise ended(Ending(login.end_reason))
    config = rooms.org_space(tx).state.config
    if login.now - login.created_at > timedelta(hours=config.login_lifetime_hours):
        raise ended(Ending.LOGIN_EXPIRED)
    return Caller(
        org=tx.org,
        user_id=member.user_id,
        name=member.name,
        role=member.role,
        config=config,
        matrix_token=backend.sealer.open(login.sealed_token, login.id),
        login_id=login.id,
        device_id=login.device_id,
        must_change_password=member.must_change_password,
    )


def authenticate(backend: Backend, cookie: str) -> Caller:
    org, id, nonce = cookie.split(".")  # the cookie is signed, so it is one that `start` made
    with _turns, backend.db.tenant(org) as tx:
        login = find(tx, id=id)
        if (
            not login
            or login.lease_until < login.now
            or not hmac.compare_digest(login.nonce, nonce)
        ):
            raise not_signed_in()
        caller = caller_of(backend, tx, login)
        lease = login.now + timedelta(minutes=caller.config.idle_lock_minutes)
        if not login.device_id and abs(lease - login.lease_until) > timedelta(seconds=2):
            tx.run("UPDATE logins SET lease_until = :lease WHERE id = :id", lease=lease, id=id)
    verify_if_due(backend, caller, login)
    return caller


def verify_if_due(backend: Backend, caller: Caller, login: Row) -> None:
    if login.now - login.verified_at > VERIFY_EVERY:
        verify(backend, caller)


def verify(backend: Backend, caller: Caller) -> None:
    """Ends the login if the homeserver no longer honours its token, and raises the reason."""
    try:
        backend.matrix.accounts.whoami(caller.matrix_token)
    except Refusal as refusal:
        if not isinstance(refusal, MatrixError) or refusal.http_status != 401:
            return  # a homeserver that is down signs nobody out
        # A dead token does not say why it died.
        account = backend.matrix.accounts.describe(caller.user_id)
        reason = Ending.LOGIN_EXPIRED
        if account is None or account["deactivated"]:
            reason = Ending.ACCOUNT_REMOVED
        elif account["locked"]:
            reason = Ending.ACCOUNT_DISABLED
        with backend.db.tenant(caller.org) as tx:
            end(tx, reason, user_id=caller.user_id, login_id=caller.login_id)
        raise ended(reason) from None
    with backend.db.tenant(caller.org) as tx:
        tx.run("UPDATE logins SET verified_at = now() WHERE id = :id", id=caller.login_id)


def renew(tx: Tx, login_id: str) -> str:
    """After a lapse the cookie changes, so that a copy of the old one stays dead."""
    nonce = tx.value(
        """UPDATE logins SET lease_until = now() + :lease,
            nonce = CASE WHEN lease_until < now() THEN :fresh ELSE nonce END
        WHERE id = :id RETURNING nonce""",
        lease=DEVICE_LEASE,
        fresh=secrets.token_hex(16),
        id=login_id,
    )
    return f"{tx.org}.{login_id}.{nonce}"


def lapse(backend: Backend, caller: Caller) -> None:
    with backend.db.tenant(caller.org) as tx:
        sql = "UPDATE logins SET lease_until = now() - interval '1 second' WHERE id = :id"
        tx.run(sql, id=caller.login_id)
        feed.announce(tx)
