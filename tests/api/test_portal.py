"""Enabling and disabling portals, what leaves a client, and messages."""

import json
import secrets
import time
from contextlib import closing
from urllib.parse import quote

import pytest

from amino_web.backend import Backend
from amino_web.model.caller import Caller
from amino_web.model.config import FirmConfig
from amino_web.model.ids import new_id
from amino_web.model.roles import Role
from amino_web.orgs import lost_portals
from amino_web.portal import enabling, inviting
from tests.support.firm import Api
from tests.support.mailbox import Mailbox
from tests.support.portal import (
    Practice,
    all_of_matrix,
    case_cells,
    field_id,
    hidden,
    items,
    record_id,
    shown,
    table_id,
)
from tests.support.schema import rebuild, refusal
from tests.support.stack import eventually


@pytest.fixture(scope="module")
def practice(stack):
    return Practice(stack)


@pytest.fixture
def label(practice):
    """A new client's record."""
    label = f"client{secrets.token_hex(4)}"
    practice.add("Clients", label, Name=label)
    return label


def marker():
    return secrets.token_hex(8)


def said(api, label=None, kind="clientMessage"):
    found = (
        x for x in items(api.pull_all(), kind) if not label or x["recordId"] == record_id(label)
    )
    return [(x["from"], x["text"]) for x in sorted(found, key=lambda x: x["place"])]


def state_of(practice, label):
    listed = practice.admin.ok("GET", "/api/portals")["portals"]
    return next(each["state"] for each in listed if each["recordId"] == record_id(label))


def test_the_demos_clients_each_see_their_own_case(stack, demo):
    for key, other in (("client", "client2"), ("client2", "client")):
        person = getattr(demo, key)
        case = case_cells(person.api)
        assert [sorted(cells) for cells in case["Clients"]] == [["Name", "Phone"]]
        assert case["Matters"] and case["Deadlines"]
        room = all_of_matrix(person)
        assert stack.accounts[key]["recordId"] in room
        assert stack.accounts[other]["recordId"] not in room + person.api.get("/api/sync/pull").text


def test_what_is_hidden_moved_unlinked_or_deleted_leaves_the_client_and_their_room(practice, label):
    gone = {name: marker() for name in ("hidden", "moved", "unlinked", "deleted", "beneath")}
    own, other = record_id(label), practice.add("Clients", f"{label} other", Name="Other")
    practice.add_field("Matters", "Remark", shown())
    practice.add_field("Matters", "Echo", shown("formula", formula="{Remark} & '!'"))
    through = {"recordLinkFieldId": field_id("Deadlines", "Matter")}
    about = shown(
        "multipleLookupValues", **through, fieldIdInLinkedTable=field_id("Matters", "Title")
    )
    practice.add_field("Deadlines", "About", about)
    kept = practice.add("Matters", "kept", Title="First title", Client=[own], Remark=gone["hidden"])
    for name in ("moved", "unlinked", "deleted"):
        practice.add("Matters", name, Title=gone[name], Client=[own])
    practice.add("Deadlines", "beneath", Title=gone["beneath"], Matter=[record_id("moved")])
    practice.add("Deadlines", "joint", Title="Joint hearing", Matter=[kept, record_id("unlinked")])
    client = practice.client(label)
    practice.posted()
    page, room = client.api.pull_all(), all_of_matrix(client)
    assert all(text in json.dumps(page) and text in room for text in gone.values())

    for names, change in (
        (["moved", "beneath"], lambda: practice.write("ALT", "Matters", "moved", Client=[other])),
        (["unlinked"], lambda: practice.write("NUL", "Matters", "unlinked", Client=None)),
        (["deleted"], lambda: practice.write("DEL", "Matters", "deleted")),
        (["hidden"], lambda: practice.change_field("Matters", "Remark", clientVisible=False)),
    ):
        change()
        page = client.api.pull_all(page["cursor"])
        assert len(items(page, "case")) == 1, "the device's whole case is replaced"
        at_once = json.dumps(page) + "".join(
            client.api.get(f"/v0/{practice.firm.id}/{table}").text for table in practice.tables
        )
        practice.posted()
        room = all_of_matrix(client)
        for name in names:
            assert gone[name] not in at_once + room and record_id(name) not in at_once + room
        assert "First title" in room and "Joint hearing" in room
    assert "Remark" not in room

    practice.write("RES", "Matters", "deleted")
    practice.posted()
    assert gone["deleted"] in all_of_matrix(client)


def test_a_newly_invited_client_sees_their_cases_history_and_earlier_messages(practice, label):
    practice.enable(label)
    practice.posted()
    assert state_of(practice, label) == "ready"
    practice.write("ALT", "Clients", label, Phone="555 0111")
    practice.posted()
    practice.write("ALT", "Clients", label, Phone="555 0122", Strategy="Not for the client")
    practice.say(practice.firm.staff, label, "Welcome")
    practice.posted()
    old_link = practice.invite(label)
    assert state_of(practice, label) == "invited"

    client = practice.client(label)
    assert state_of(practice, label) == "active"
    assert Api(practice.stack.url).get(old_link).status_code == 410
    events = client.matrix.timeline(practice.rooms(label)[2])
    copies = [each["content"]["fields"] for each in events if each["type"] == "law.firm.record"]
    assert [each.get(field_id("Clients", "Phone")) for each in copies] == [
        None,
        "555 0111",
        "555 0122",
    ]
    assert said(client.api) == [("firm", "Welcome")]


def test_a_record_too_large_for_an_event_is_posted_without_its_largest_cell(practice, label):
    practice.write("ALT", "Clients", label, Phone="é" * 90_000)
    client = practice.client(label)
    practice.posted()
    events = client.matrix.timeline(practice.rooms(label)[2])
    [copy] = [each["content"] for each in events if each["type"] == "law.firm.record"]
    assert (list(copy["fields"].values()), copy["omitted"]) == ([label], 1)
    assert len(case_cells(client.api)["Clients"][0]["Phone"]) == 90_000


def test_a_table_that_is_only_marked_visible_is_shown_when_its_way_to_the_client_is_certain(
    practice, label
):
    client, own = practice.client(label), [record_id(label)]
    to_client = hidden("multipleRecordLinks", linkedTableId=table_id("Clients"))
    practice.add_table("Letters", visible=False, Subject=shown(), About=to_client)
    practice.add("Letters", "letter", Subject="For them", About=own)
    assert "Letters" not in case_cells(client.api)
    practice.change_table("Letters", clientVisible=True)
    practice.add_field("Letters", "Witness", to_client)
    practice.add("Letters", "statement", Subject="About someone else", Witness=own)
    assert case_cells(client.api)["Letters"] == [{"Subject": "For them"}]

    practice.change_table("Letters", clientLinkFieldId=None)
    assert "Letters" not in case_cells(client.api)
    paths = practice.admin.ok("GET", "/api/portals/visibility")["paths"]
    assert paths[table_id("Letters")] is None
    assert [step["tableId"] for step in paths[table_id("Deadlines")]] == [
        table_id("Deadlines"),
        table_id("Matters"),
    ]


def test_messages_reach_the_client_and_staff_and_notes_only_staff(stack, practice, label):
    firm, client = practice.firm, practice.client(label)
    path = f"/api/portal/messages/{new_id('msg')}"
    for _ in range(2):
        client.api.ok("PUT", path, {"body": "¿Cuándo es la audiencia?"})
    practice.say(firm.staff, label, "Check with the court first", "notes")
    practice.say(firm.staff, label, "El martes", seen=1)
    room = practice.rooms(label)[2]
    assert client.matrix.send_event(room, "law.firm.client.message", {"body": 7}).ok
    assert client.matrix.send_event(room, "law.firm.client.message", {"body": "Gracias"}).ok
    talk = [("client", "¿Cuándo es la audiencia?"), ("firm", "El martes"), ("client", "Gracias")]
    eventually(lambda: said(firm.admin.api, label) == talk)

    def everyones():
        return [
            (said(x.api, x is not client and label), said(x.api, label, "matterNote"))
            for x in people
        ]

    people = (client, firm.viewer, firm.staff)
    before = everyones()
    assert before == [(talk, []), ([], []), (talk, [("firm", "Check with the court first")])]
    assert "court" not in all_of_matrix(client, *practice.rooms(label))
    senders = [x["sender"] for x in client.matrix.timeline(room) if "body" in x["content"]]
    assert senders == [client.id, firm.staff.id, client.id, client.id]

    practice.posted()
    length = len(client.matrix.timeline(room))
    rebuild(stack, firm)
    practice.posted()
    assert everyones() == before
    assert len(client.matrix.timeline(room)) == length, "nothing is posted again"

    for place in (2, 1):
        firm.staff.api.ok("PUT", f"/api/portals/{record_id(label)}/read", {"place": place})
    client.api.ok("PUT", "/api/portal/read", {"place": 99})
    marks = [items(x.api.pull_all(), "messagesRead") for x in (firm.staff, firm.admin, client)]
    assert marks == [[{"place": 2}], [], [{"place": 3}]]


def test_a_client_can_only_write_messages(practice, label):
    client, clients = practice.client(label), practice.tables["Clients"]
    [result] = client.api.push(clients.alter(record_id(label), Phone="changed"))
    assert result["status"] == "rejected"
    change = {"fields": {"Phone": "changed"}}
    assert (
        client.api.patch(f"/v0/{clients.base}/Clients/{record_id(label)}", json=change).status_code
        == 403
    )
    room = practice.rooms(label)[2]
    for type in ("law.firm.record", "law.firm.note.internal", "m.room.redaction"):
        assert client.matrix.send_event(room, type, {"redacts": "$x"}).status_code == 403
    for text in (" \n", "x" * 10_001, "\0"):
        reply = client.api.put(f"/api/portal/messages/{new_id('msg')}", json={"body": text})
        assert reply.status_code == 400
    assert client.api.put("/api/portal/messages/short", json={"body": "Hi"}).status_code == 400
    assert case_cells(client.api)["Clients"] == [{"Name": label}]
    assert said(client.api) == []

    client.matrix.ok("POST", f"/rooms/{quote(room)}/leave", {})
    client.api.ok("PUT", f"/api/portal/messages/{new_id('msg')}", {"body": "\x01" * 10_000})
    assert said(client.api) == [("client", "\x01" * 10_000)]


def test_staff_gain_and_lose_the_conversation_with_their_role(practice, label):
    firm = practice.firm
    practice.enable(label)
    practice.say(firm.admin, label, "Before they came")
    person = firm.add_person(Role.STAFF)
    practice.say(person, label, "A note", "notes")
    page = person.api.pull_all()
    assert ("firm", "Before they came") in said(person.api, label)

    firm.admin.api.ok("PUT", f"/api/users/{quote(person.id)}", {"role": "viewer"})
    page = person.api.ok("GET", "/api/sync/pull", cursor=page["cursor"])
    assert page["reset"] and not items(page, "clientMessage") + items(page, "matterNote")
    assert "A note" not in all_of_matrix(person, *practice.rooms(label))


@pytest.mark.long
def test_disabling_ends_access_to_the_history_too_and_a_new_invitation_restores_it(practice, label):
    client, secret = practice.client(label), marker()
    practice.add_field("Clients", "For a while", shown())
    practice.write("ALT", "Clients", label, **{"For a while": secret})
    practice.say(practice.firm.staff, label, "Hello")
    practice.posted()
    rooms, path = practice.rooms(label), f"/api/portals/{record_id(label)}"
    assert secret in all_of_matrix(client) and said(client.api)

    practice.admin.ok("DELETE", path)
    assert refusal(client.api.get("/api/sync/pull")) == (401, "ACCOUNT_REMOVED")
    del client.matrix, client.api
    assert not any(text in all_of_matrix(client, *rooms) for text in (label, "Hello"))
    assert client.matrix.post(f"/rooms/{quote(rooms[2])}/join", json={}).status_code == 403
    reply = practice.admin.put(f"{path}/messages/{new_id('msg')}", json={"body": "Anyone?"})
    assert refusal(reply) == (409, "PORTAL_DISABLED")

    practice.change_field("Clients", "For a while", clientVisible=False)
    practice.enable(label)
    login = {"username": client.username, "password": client.password}
    assert Api(practice.stack.url).post("/api/session", json=login).status_code == 403
    assert Api(practice.stack.url).post(f"{practice.invite(label)}&account=existing", data=login).ok
    assert secret not in all_of_matrix(client)
    assert practice.rooms(label) == rooms and said(client.api) == [("firm", "Hello")]


def test_enabling_refuses_what_is_not_a_client_and_changes_nothing(practice, label):
    practice.enable(label)
    matter = practice.add("Matters", f"{label} matter", Title="Not a client")
    fresh = practice.add("Clients", f"{label} fresh", Name="Fresh")

    def enable(table, ids, **more):
        body = {"tableId": table_id(table), "recordIds": ids, **more}
        return refusal(practice.admin.post("/api/portals", json=body))

    assert enable("Matters", [matter]) == (409, "NOT_THE_CLIENT_TABLE")
    assert enable("Clients", [fresh, matter]) == (404, "NOT_FOUND")
    assert enable("Clients", [fresh] * 1001) == (400, "INVALID_REQUEST")
    assert enable("Clients", [fresh], language="tlh") == (400, "INVALID_REQUEST")
    assert enable("Clients", [fresh], emailFieldId=field_id("Clients", "Phone")) == (
        409,
        "MAIL_OFF",
    )
    assert fresh not in practice.admin.get("/api/portals").text


def test_a_portal_that_the_database_has_lost_comes_back_from_its_rooms(stack, practice, label):
    client, firm = practice.client(label), practice.firm
    practice.say(firm.staff, label, "Still here")
    practice.posted()
    rooms = practice.rooms(label)
    stack.sql("DELETE FROM portals WHERE space_id = %s", rooms[0])
    for table in ("rooms", "portal_postings", "portal_messages"):
        stack.sql(f"DELETE FROM {table} WHERE room_id = ANY(%s)", list(rooms))
    stack.sql("DELETE FROM feed_items WHERE audience = %s", rooms[2])

    lost_portals.recover(stack.backend, firm.id, rooms[0])
    rebuild(stack, firm)
    assert practice.rooms(label) == rooms
    assert said(client.api) == [("firm", "Still here")]
    assert case_cells(client.api)["Clients"] == [{"Name": label}]


def test_many_clients_are_invited_by_mail_in_their_language(stack, practice, label):
    practice.add_field("Clients", "Email", hidden("email"))
    practice.write("ALT", "Clients", label, Email=f"{label}@example.com")
    practice.add("Clients", f"{label} without", Name="No address")
    labels = (label, f"{label} without")
    practice.enable(*labels)
    practice.posted()
    for each in labels:
        practice.admin.ok("DELETE", f"/api/portals/{record_id(each)}")
    with (
        Mailbox() as mailbox,
        closing(Backend(stack.backend.settings.model_copy(update=mailbox.settings))) as backend,
    ):
        given = enabling.Enabling(
            table_id=table_id("Clients"),
            record_ids=list(map(record_id, labels)),
            email_field_id=field_id("Clients", "Email"),
            language="es",
        )
        admin = Caller(practice.firm.id, practice.firm.admin.id, "", Role.ADMIN, FirmConfig(), "")
        assert enabling.enable_many(backend, admin, given) == 2
        inviting.mail_planned(backend, practice.firm.id)
    [(recipients, mail)] = mailbox.received
    assert (recipients, mail["Subject"]) == (
        [f"{label}@example.com"],
        "Invented Law le invita a Amino",
    )
    assert [state_of(practice, each) for each in labels] == ["invited", "ready"]
    page = Api(stack.url).get(mailbox.link_to(recipients[0])).text
    assert '<html lang="es"' in page and "Crear mi cuenta" in page


@pytest.mark.parametrize("count", [6, pytest.param(200, marks=pytest.mark.long)])
def test_many_portals_are_made_in_the_background_while_edits_flow(practice, count):
    clients, admin = practice.tables["Clients"], practice.admin
    inserts = [clients.insert(Name=f"Client {number}") for number in range(count)]
    admin.write(*inserts)
    ids = [each["recordId"] for each in inserts]
    reply = admin.post("/api/portals", json={"tableId": clients.id, "recordIds": ids})
    assert (reply.status_code, reply.json()) == (202, {"enabled": count})

    left, waits, began = [], [], time.monotonic()
    while not left or left[-1]:
        assert time.monotonic() - began < 60 + 5 * count
        start = time.monotonic()
        admin.write(clients.alter(ids[0], Strategy=f"Edit {len(left)}"))
        waits.append(time.monotonic() - start)
        progress = admin.ok("GET", "/api/portals")["progress"]
        left.append(progress["total"] - progress["ready"])
    assert left == sorted(left, reverse=True) and len(set(left)) > 2, "edits went in between"
    practice.posted()
    waits.sort()
    print(
        f"{count} portals in {time.monotonic() - began:.0f} s; {len(waits)} edits meanwhile took "
        f"{waits[len(waits) // 2]:.2f} s at the median and {waits[-1]:.2f} s at most"
    )
