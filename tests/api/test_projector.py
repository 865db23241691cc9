"""What other Matrix clients send, and making the state again from the log."""

from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from amino_web.model import events
from amino_web.model.ids import new_id
from amino_web.model.roles import Role
from tests.support.firm import Table
from tests.support.stack import eventually

STATE = """SELECT table_id, id, number, version, created_at, created_by, modified_at, modified_by,
    status, cells, stamps FROM records WHERE organization_id = ANY(%s) ORDER BY table_id, id"""
HISTORY = (
    "SELECT * FROM history WHERE organization_id = ANY(%s) ORDER BY table_id, version, record_id"
)


def test_the_single_forms_of_other_matrix_clients_are_taken(shared_firm):
    cases, staff = shared_firm.cases, shared_firm.staff
    kept, dropped = new_id("rec"), new_id("rec")
    sent = [
        staff.matrix.send_event(cases.room_id, f"law.firm.record.{type}", content).json()[
            "event_id"
        ]
        for type, content in [
            ("create", {"recordId": kept, "fields": {"Name": "Ana"}}),
            ("create", {"recordId": dropped, "fields": {}}),
            ("update", {"recordId": kept, "fields": {cases.fields["Fee"]: "10.50"}}),
            ("delete", {"recordId": dropped}),
            ("mutate", {"recordId": kept, "op": "ALT", "fields": {"Urgent": True}}),
        ]
    ]
    whole = {"Name": "Ana", "Fee": 10.5, "Urgent": True}
    eventually(lambda: staff.api.records(cases).get(kept) == whole)
    assert dropped not in staff.api.records(cases)
    assert [entry["mutationId"] for entry in staff.api.history(kept)] == sent[::2]


@pytest.mark.parametrize(
    "count", [11, *(pytest.param(n, marks=pytest.mark.long) for n in (101, 1001))]
)
def test_no_event_is_missed_while_the_projector_is_away(stack, firm, count):
    cases, staff = firm.cases, firm.staff
    with stack.without("worker"):
        # PostgreSQL frees the dead worker's lock a moment later.
        only_projector = {"ok": False, "database": True, "homeserver": True, "projector": False}
        eventually(lambda: stack.health() == only_projector)
        for number in range(count):
            content = {"recordId": new_id("rec"), "fields": {"Count": str(number)}}
            assert staff.matrix.send_event(cases.room_id, "law.firm.record.create", content).ok
        assert staff.api.records(cases) == {}
    eventually(lambda: len(staff.api.records(cases)) == count)
    assert [each["Count"] for each in staff.api.records(cases).values()] == list(range(count))


def test_a_bad_event_is_skipped_and_reported_and_holds_nothing_up(stack, firm):
    cases, rooms = firm.cases, stack.backend.matrix.rooms
    good = cases.insert(Name="good")
    # The service account can send what the homeserver would refuse from anyone else.
    for content in [
        {"v": 2, "mutations": [cases.insert(Name="from the future")]},
        {"mutations": "none"},
        {"part": {"id": "x", "index": 0, "count": 1, "data": "not base64"}},
        {"mutations": [cases.insert(Name="a\0b"), cases.insert(Count="many"), None, good]},
    ]:
        rooms.send(cases.room_id, events.MUTATE, content)
    assert eventually(lambda: firm.staff.api.records(cases)) == {good["recordId"]: {"Name": "good"}}
    reported = stack.sql(
        "SELECT type FROM log_problems WHERE room_id = %s ORDER BY id", cases.room_id
    )
    assert [type for (type,) in reported] == [
        "UNKNOWN_VERSION",
        *["INVALID_EVENT"] * 2,
        *["INVALID_VALUE_FOR_COLUMN"] * 2,
        "INVALID_MUTATION",
    ]


def test_a_mutation_sent_in_parts_applies_only_when_whole(stack, shared_firm):
    cases, staff = shared_firm.cases, shared_firm.staff
    large = cases.insert(Notes="語" * 100_000)
    *parts, last = events.pack([large], events.Origin(staff.id))
    assert len(parts) > 1
    for part in parts:
        assert staff.matrix.send_event(cases.room_id, events.MUTATE, part).ok
    staff.api.write(cases.insert(Name="folds all before it"))
    assert large["recordId"] not in staff.api.records(cases)
    staff.matrix.send_event(cases.room_id, events.MUTATE, last)
    found = eventually(lambda: staff.api.records(cases).get(large["recordId"]))
    assert found == {"Notes": "語" * 100_000}


def test_after_a_rebuild_every_record_equals_what_it_was(stack, demo, firm):
    cases, api = firm.cases, firm.staff.api
    kept, trashed = cases.insert(Name="kept", Notes="x" * 100_000), cases.insert(Name="trashed")
    edit = cases.alter(kept["recordId"], Fee=1234.56)
    api.write(kept, trashed, edit, cases.mutation("DEL", trashed["recordId"]))
    firm.set_role(firm.staff, Role.VIEWER)
    clients = Table.find(demo.viewer.api, "Clients")
    cursor = api.pull_all()["cursor"]
    both = [clients.base, firm.id]
    before = stack.sql(STATE, both), stack.sql(HISTORY, both), demo.viewer.api.records(clients)

    stack.sql("UPDATE records SET cells = '{}' WHERE id = %s", kept["recordId"])
    stack.sql("DELETE FROM links WHERE organization_id = %s", clients.base)
    stray = new_id("rec")
    stack.sql("UPDATE records SET id = %s WHERE id = %s", stray, trashed["recordId"])
    for org in both:
        rebuilt = stack.amino("rebuild", "--org", org)
        assert rebuilt.returncode == 0, rebuilt.stderr
    assert "Invented Law: 1 records in 1 tables" in rebuilt.stdout

    state = [row for row in stack.sql(STATE, both) if row[1] != stray]
    assert (state, stack.sql(HISTORY, both), demo.viewer.api.records(clients)) == before
    [block] = api.pull_all(cursor)["records"]
    held = [kept["recordId"], trashed["recordId"]]
    assert (block["ids"], block["deleted"], block["gone"]) == (held, [1], [stray])
    assert api.push(edit)[0]["status"] == "duplicate"


def test_a_firm_that_the_database_has_lost_comes_back_from_matrix_alone(stack, firm):
    cases, new = firm.cases, firm.cases.insert(Name="Ana")
    firm.staff.api.write(new)
    stack.sql("DELETE FROM directory WHERE firm = %s", firm.id)
    stack.sql("DELETE FROM organizations WHERE organization_id = %s", firm.id)
    assert stack.amino("rebuild", "--org", firm.id).returncode == 0
    assert firm.staff.sign_in().records(cases) == {new["recordId"]: {"Name": "Ana"}}


def test_events_sent_at_once_form_one_line_that_no_cursor_can_pass(firm):
    cases, matrix = firm.cases, firm.staff.matrix
    inserts = [cases.insert(Count=number) for number in range(24)]

    def send(insert):
        return matrix.send_event(cases.room_id, events.MUTATE, {"mutations": [insert]})

    with ThreadPoolExecutor(8) as pool:
        assert all(reply.ok for reply in pool.map(send, inserts))
    page = matrix.ok("GET", f"/rooms/{quote(cases.room_id)}/messages", dir="f", limit=99, raw=1)
    sent = [event for event in page["chunk"] if event["type"] == events.MUTATE]
    assert len({event["depth"] for event in sent}) == 24
    in_order = [event["content"]["mutations"][0]["recordId"] for event in sent]
    eventually(lambda: list(firm.staff.api.records(cases)) == in_order)
