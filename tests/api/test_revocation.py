"""Signing out, disabling, lowering and removing."""

from urllib.parse import quote

import pytest

from amino_web.orgs import client_rooms, key_delivery
from tests.support.firm import Api, MatrixClient
from tests.support.mailbox import web_server
from tests.support.people import (
    accept_as,
    dead_port,
    device_refusal,
    invite,
    refusal,
    sign_in_device,
    try_sign_in,
    user_path,
    with_key,
)
from tests.support.stack import eventually


def fresh_matrix(person):
    homeserver = person.stack.backend.settings.homeserver_url
    return MatrixClient(homeserver, person.username, person.password)


def test_signing_out_everywhere_ends_logins_and_matrix_tokens(admin, person):
    api, matrix = person.api, person.matrix
    admin.ok("POST", f"{user_path(person)}/sign-out")
    assert refusal(api.get("/api/session")) == (401, "DEVICE_SIGNED_OUT")
    assert matrix.get("/account/whoami").status_code == 401
    assert try_sign_in(person).ok


def test_disabling_stops_everything_and_enabling_brings_it_back(stack, shared_firm, admin, person):
    api, matrix = person.api, person.matrix
    key = with_key(stack, admin.ok("POST", "/api/keys", {"userId": person.id, "name": "k"})["key"])
    admin.ok("PUT", user_path(person), {"status": "disabled"})
    assert refusal(api.get("/api/session")) == (401, "ACCOUNT_DISABLED")
    assert refusal(try_sign_in(person)) == (403, "ACCOUNT_DISABLED")
    assert matrix.get("/account/whoami").status_code == 401
    assert key.get("/v0/meta/bases").status_code == 401
    with pytest.raises(AssertionError, match="M_USER_LOCKED"):
        fresh_matrix(person)

    admin.ok("PUT", user_path(person), {"status": "active"})
    assert api.get("/api/session").status_code == 401
    person.sign_in().write(shared_firm.cases.insert(Name="back"))
    assert key.get("/v0/meta/bases").ok


def assert_reads_nothing(person, room_ids, event_id, since):
    matrix = fresh_matrix(person)
    for room_id in map(quote, room_ids):
        for rest in ("messages?dir=b", "state", "members", "initialSync"):
            assert matrix.get(f"/rooms/{room_id}/{rest}").status_code == 403, rest
        for rest in ("event", "context"):
            assert not matrix.get(f"/rooms/{room_id}/{rest}/{quote(event_id)}").ok, rest
        assert matrix.post(f"/rooms/{room_id}/join", json={}).status_code == 403
    everything = '{"room": {"include_leave": true, "timeline": {"limit": 1000}}}'
    for reply in (
        matrix.get("/sync", params={"filter": everything}),
        matrix.get("/sync", params={"filter": everything, "since": since}),
        matrix.get("/initialSync", params={"archived": "true", "limit": 1000}),
        matrix.get(f"/events/{quote(event_id)}"),
    ):
        assert "Confidential" not in reply.text, reply.url
        assert "amino_" not in reply.text, reply.url
        assert "law.firm.schema" not in reply.text, reply.url


def test_removal_revokes_everything_and_keeps_the_work(stack, shared_firm, admin, person):
    firm, cases = shared_firm, shared_firm.cases
    admin.ok("PUT", user_path(person), {"role": "admin"})
    since = person.matrix.ok("GET", "/sync")["next_batch"]
    person.api.write(work := cases.insert(Name="Confidential"))
    [(matter,)] = stack.sql("SELECT matter_room_id FROM portals WHERE user_id = %s", firm.client.id)
    client_rooms.mirror_levels(stack.backend, firm.id, firm.client.id)
    stack.backend.matrix.rooms.join(matter, person.id)
    keys = [
        person.api.ok("POST", "/api/keys", {"userId": owner.id, "name": "k"})["key"]
        for owner in (person, firm.viewer)
    ]
    left_open, matrix = invite(person.api, "admin"), person.matrix
    group = admin.ok("POST", "/api/groups", {"name": "Asylum team"})["id"]
    admin.ok("POST", f"/api/groups/{group}/members", {"userId": person.id})
    _, device = sign_in_device(person)

    assert admin.ok("DELETE", user_path(person))["pending"] is False

    assert refusal(person.api.get("/api/sync/pull")) == (401, "ACCOUNT_REMOVED")
    assert device_refusal(stack, device) == (401, "ACCOUNT_REMOVED")
    assert matrix.get("/account/whoami").status_code == 401
    assert [with_key(stack, key).get("/v0/meta/bases").status_code for key in keys] == [401, 401]
    assert Api(stack.url).get(left_open["path"]).status_code == 410
    assert admin.ok("GET", f"/api/groups/{group}")["members"] == []
    assert refusal(try_sign_in(person)) == (403, "NO_ACCESS")
    assert stack.backend.matrix.accounts.account_data(person.id, key_delivery.API_CONFIG) == {}
    [entry] = admin.history(work["recordId"])
    assert_reads_nothing(person, [firm.space_id, cases.room_id, matter], entry["eventId"], since)

    assert (entry["actor"], entry["actorName"]) == (person.id, "Sam Invented")
    listed = {each["key"]: each["body"] for each in admin.pull_all()["items"]}
    assert listed[person.id]["former"] is True
    assert person.id not in str(admin.ok("GET", "/api/users"))
    assert refusal(admin.put(user_path(person), json={"role": "staff"})) == (404, "NOT_FOUND")

    assert accept_as(person, invite(admin, "viewer")["path"]).ok
    back = person.sign_in()
    assert back.ok("GET", "/api/session")["user"]["role"] == "viewer"
    assert work["recordId"] in back.records(cases)
    assert fresh_matrix(person).get(f"/rooms/{quote(matter)}/messages?dir=b").status_code == 403


def test_a_removal_cut_off_from_the_homeserver_is_finished_later(stack, shared_firm, admin, person):
    cases, matrix = shared_firm.cases, person.matrix
    since = person.matrix.ok("GET", "/sync")["next_batch"]
    person.api.write(work := cases.insert(Name="Confidential"))
    admin.ok("PUT", user_path(person), {"status": "disabled"})
    with (
        dead_port() as port,
        web_server(stack, homeserver_url=f"http://127.0.0.1:{port}") as cut_off,
    ):
        api = Api(cut_off.url)
        api.cookies = admin.cookies
        assert api.ok("DELETE", user_path(person))["status"] == "removed"
    assert refusal(person.api.get("/api/session")) == (401, "ACCOUNT_REMOVED")

    def finished():
        former = admin.ok("GET", "/api/users", former="true")["users"]
        return not next(each for each in former if each["id"] == person.id)["pending"]

    eventually(finished)
    assert matrix.get("/account/whoami").status_code == 401
    event_id = admin.history(work["recordId"])[0]["eventId"]
    assert_reads_nothing(person, [shared_firm.space_id, cases.room_id], event_id, since)


def test_someone_lowered_to_viewer_loses_the_clients_rooms(stack, shared_firm, admin, person):
    client = shared_firm.client
    [(portal,)] = stack.sql("SELECT portal_room_id FROM portals WHERE user_id = %s", client.id)
    client_rooms.mirror_levels(stack.backend, shared_firm.id, client.id)
    stack.backend.matrix.rooms.join(portal, person.id)
    path = f"/rooms/{quote(portal)}"
    assert person.matrix.get(f"{path}/messages?dir=b").ok
    admin.ok("PUT", user_path(person), {"role": "viewer"})
    assert person.matrix.get(f"{path}/messages?dir=b").status_code == 403
    client_rooms.mirror_levels(stack.backend, shared_firm.id)
    levels = client.matrix.ok("GET", f"{path}/state/m.room.power_levels")["users"]
    assert person.id not in levels and levels[client.id] == 10
