"""Airtable's Web API for records, by hand and through the two unmodified clients."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote

import pyairtable
import pytest
from pyairtable.formulas import match

from amino_web.model.ids import new_id
from tests.support.firm import STANDARD_FIELDS


@pytest.fixture(scope="module")
def key(shared_firm):
    asked = {"userId": shared_firm.staff.id, "name": "Intake script"}
    return shared_firm.admin.api.ok("POST", "/api/keys", asked)["key"]


@pytest.fixture(scope="module")
def matters(shared_firm):
    """A table with a slash in its name, which links to Clients."""
    table_id, link, back = new_id("tbl"), new_id("fld"), new_id("fld")
    derived = {"linkedTableId": table_id, "inverseLinkFieldId": link, "derived": True}
    clients = shared_firm.add_table(
        "Clients",
        {"Name": "singleLineText"}
        | {"Matters": {"id": back, "type": "multipleRecordLinks", "options": derived}},
    )
    stored = {"linkedTableId": clients.id, "inverseLinkFieldId": back}
    more = {
        "Client": {"id": link, "type": "multipleRecordLinks", "options": stored},
        "Lawyer": "singleCollaborator",
        "Rate": {"type": "number", "readOnly": True},
    }
    table = shared_firm.add_table("Open/closed matters", STANDARD_FIELDS | more, table_id)
    path = f"/v0/{table.base}/{quote(table.name, safe='')}"
    return SimpleNamespace(table=table, path=path, clients=clients)


def test_pyairtable_reads_writes_upserts_and_pages(stack, shared_firm, key):
    api = pyairtable.Api(key, endpoint_url=stack.url)
    table = api.table(shared_firm.id, shared_firm.add_table("Python cases").name)
    assert api.whoami()["id"] == shared_firm.staff.id
    assert table.schema().field("Fee").options.symbol == "$"

    made = table.batch_create([{"Name": f"Case {n}", "Count": n} for n in range(25)])
    assert [len(page) for page in table.iterate(page_size=10)] == [10, 10, 5]
    top = table.all(sort=["-Count"], page_size=4, max_records=6, fields=["Count"])
    assert [record["fields"] for record in top] == [{"Count": n} for n in range(24, 18, -1)]
    assert table.first(formula=match({"Name": "Case 7"}))["id"] == made[7]["id"]
    for length in (9_000, 17_000):  # the longer one goes by POST
        formula = f"AND(Count < 3, Name != '{'é' * (length // 6)}')"
        assert len(table.all(formula=formula, page_size=2)) == 3

    first = made[0]["id"]
    assert table.update(first, {"Fee": 1234.56})["fields"]["Name"] == "Case 0"
    assert table.update(first, {"Name": "Only"}, replace=True)["fields"] == {"Name": "Only"}
    rows = [{"fields": {"Name": name, "Urgent": True}} for name in ("Case 1", "New")]
    upserted = table.batch_upsert(rows, key_fields=["Name"])
    assert upserted["updatedRecords"] == [made[1]["id"]]
    assert table.get(upserted["createdRecords"][0])["fields"] == rows[1]["fields"]
    assert table.delete(first) == {"id": first, "deleted": True}
    table.batch_delete([record["id"] for record in made[1:]])
    assert [record["fields"]["Name"] for record in table.all()] == ["New"]

    entry = shared_firm.staff.api.history(first)[0]
    assert entry["actor"] == shared_firm.staff.id
    assert "Intake script" in entry["source"]


def test_the_npm_client_reads_writes_upserts_and_pages(stack, shared_firm, key):
    script = Path(__file__).with_name("airtable-client.js")
    given = {"url": stack.url, "key": key, "base": shared_firm.id, "table": "Node cases"}
    table = shared_firm.add_table(given["table"])
    result = subprocess.run(
        ["node", script], input=json.dumps(given), text=True, capture_output=True
    )
    assert result.returncode == 0, result.stderr
    left = list(shared_firm.staff.api.records(table).values())
    assert left == [{"Name": "Case 11", "Count": 11, "Urgent": True}, {"Name": "New"}]


@pytest.mark.parametrize("order", [{}, {"sort[0][field]": "Count"}])
def test_a_script_that_changes_records_as_it_pages_meets_each_once(shared_firm, order):
    api, table = shared_firm.staff.api, shared_firm.add_table(f"Queue {len(order)}")
    api.write(*(table.insert(Count=n) for n in range(9)))
    path, met = f"/v0/{table.base}/{table.id}", []
    query = {"pageSize": 2, "filterByFormula": "NOT({Urgent})", "offset": "", **order}
    while query["offset"] is not None:
        page = api.ok("GET", path, **query)
        met += [record["fields"]["Count"] for record in page["records"]]
        api.write(*(table.alter(each["id"], Urgent=True, Count=99) for each in page["records"]))
        query["offset"] = page.get("offset")
    assert met == list(range(9))


def test_a_view_filters_and_sorts_the_list(shared_firm):
    api, table = shared_firm.staff.api, shared_firm.add_table("Viewed")
    api.write(*(table.insert(Count=n, Urgent=n > 1) for n in range(4)))
    count = table.fields["Count"]
    view = {
        "id": new_id("viw"),
        "tableId": table.id,
        "name": "Large",
        "filter": {"items": [{"fieldId": count, "op": "greater", "value": "1"}]},
        "sorts": [{"fieldId": count, "direction": "desc"}],
    }
    api.ok("PUT", f"/api/views/shared/{view['id']}", view)
    query = {"view": "Large", "returnFieldsByFieldId": "true", "cellFormat": "string"}
    page = api.ok("GET", f"/v0/{table.base}/{table.id}", **query)
    assert [record["fields"] for record in page["records"]] == [
        {count: text, table.fields["Urgent"]: "checked"} for text in ("3", "2")
    ]


def test_typecast_converts_text_and_makes_choices_and_linked_records(shared_firm, matters):
    api, lawyer = shared_firm.admin.api, shared_firm.staff
    fields = {"Name": 7, "Fee": "$1,200.50", "Due": "3/4/2027", "Urgent": "true", "Stage": "Won"}
    fields |= {"Client": '"Muñoz, Ana"', "Lawyer": f"{lawyer.username}@example.com"}
    made = api.ok("POST", matters.path, {"fields": fields, "typecast": True})
    [(client_id, client)] = api.records(matters.clients).items()
    assert client == {"Name": "Muñoz, Ana", "Matters": [made["id"]]}
    assert made["fields"] == {
        "Name": "7",
        "Fee": Decimal("1200.5"),
        "Due": "2027-03-04",
        "Urgent": True,
        "Stage": "Won",
        "Client": [client_id],
        "Lawyer": {"id": lawyer.id, "name": "Staff"},
    }
    again = api.ok("POST", matters.path, {"fields": {"Client": ["muñoz, ana"]}, "typecast": True})
    assert again["fields"]["Client"] == [client_id]
    other_side = f"/v0/{shared_firm.id}/Clients/{client_id}"
    api.ok("PATCH", other_side, {"fields": {"Matters": [again["id"]]}})
    assert "Client" not in api.ok("GET", f"{matters.path}/{made['id']}")["fields"]


@pytest.mark.parametrize(
    ("fields", "status", "error"),
    [
        ({"Nope": 1}, 422, "UNKNOWN_FIELD_NAME"),
        ({"Count": "12"}, 422, "INVALID_VALUE_FOR_COLUMN"),
        ({"Due": "2027-02-30"}, 422, "INVALID_VALUE_FOR_COLUMN"),
        ({"Stage": "Lost"}, 422, "INVALID_MULTIPLE_CHOICE_OPTIONS"),
        ({"Client": ["rec00000000000000"]}, 422, "ROW_DOES_NOT_EXIST"),
        ({"Lawyer": {"id": "@nobody:amino.localhost"}}, 422, "INVALID_VALUE_FOR_COLUMN"),
        ({"Rate": 5}, 403, "INVALID_PERMISSIONS"),
    ],
)
def test_one_bad_record_stops_its_whole_batch(shared_firm, matters, fields, status, error):
    api = shared_firm.staff.api
    before = api.records(matters.table)
    batch = [{"fields": {"Name": "Good"}}, {"fields": fields}]
    reply = api.post(matters.path, json={"records": batch})
    assert (reply.status_code, reply.json()["error"]["type"]) == (status, error)
    assert api.records(matters.table) == before


@pytest.mark.parametrize(
    ("method", "rest", "body", "status", "error"),
    [
        ("GET", "?filterByFormula=IF(", None, 422, "INVALID_FILTER_BY_FORMULA"),
        ("GET", "?fields[]=Nope", None, 422, "UNKNOWN_FIELD_NAME"),
        ("GET", "?view=Nope", None, 422, "VIEW_NAME_NOT_FOUND"),
        ("GET", "?offset=stale", None, 422, "LIST_RECORDS_ITERATOR_NOT_AVAILABLE"),
        ("GET", "?pageSize=101", None, 422, "INVALID_REQUEST_UNKNOWN"),
        ("GET", "/rec00000000000000", None, 404, "NOT_FOUND"),
        ("DELETE", "?records[]=rec00000000000000", None, 404, "NOT_FOUND"),
        ("POST", "", {}, 422, "INVALID_REQUEST_MISSING_FIELDS"),
        ("POST", "", {"records": [{"fields": {}}] * 11}, 422, "INVALID_RECORDS"),
        ("PATCH", "", {"records": [{"fields": {}}]}, 422, "INVALID_RECORDS"),
    ],
)
def test_errors_have_airtables_types(shared_firm, matters, method, rest, body, status, error):
    reply = shared_firm.staff.api.request(method, matters.path + rest, json=body)
    assert (reply.status_code, reply.json()["error"]["type"]) == (status, error)


def test_the_callers_role_applies(shared_firm, matters):
    made = shared_firm.admin.api.ok("POST", matters.path, {"fields": {"Rate": 5, "Count": 1}})
    path = f"{matters.path}/{made['id']}"
    refused = shared_firm.viewer.api.delete(path)
    assert (refused.status_code, refused.json()["error"]["type"]) == (403, "INVALID_PERMISSIONS")
    staff = shared_firm.staff.api
    assert staff.patch(path, json={"fields": {"Stage": "New"}, "typecast": True}).status_code == 422
    assert staff.ok("PUT", path, {"fields": {"Name": "A"}})["fields"] == {"Name": "A", "Rate": 5}


def test_upserts_of_one_key_at_once_make_one_record(shared_firm, matters):
    api = shared_firm.staff.api
    body = {"performUpsert": {"fieldsToMergeOn": ["Name"]}, "records": [{"fields": {"Name": "K"}}]}
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(lambda _: api.ok("PATCH", matters.path, body), range(4)))
    assert sum(len(reply["createdRecords"]) for reply in replies) == 1
    api.ok("POST", matters.path, {"fields": {"Name": "K"}})
    assert "2 records match" in api.patch(matters.path, json=body).text


def test_choices_added_at_once_all_stay(shared_firm):
    api, table = shared_firm.admin.api, shared_firm.add_table("Growing")
    names = ["Won", "Lost", "Won", "Appealed"]

    def create(name):
        api.ok(
            "POST", f"/v0/{table.base}/{table.id}", {"fields": {"Stage": name}, "typecast": True}
        )

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(create, names))
    assert sorted(row["Stage"] for row in api.records(table).values()) == sorted(names)


def test_comments_are_the_internal_notes(stack, shared_firm, key, matters):
    table = pyairtable.Api(key, endpoint_url=stack.url).table(shared_firm.id, matters.table.name)
    record_id = table.create({"Name": "Commented"})["id"]
    first, second = (table.add_comment(record_id, text) for text in ("Called", "No answer"))
    first.text = "Called twice"
    first.save()
    assert [each.text for each in table.comments(record_id)] == ["No answer", "Called twice"]
    assert table.first(formula="Name = 'Commented'", count_comments=True)["commentCount"] == 2
    path = f"{matters.path}/{record_id}/comments"
    assert shared_firm.viewer.api.ok("GET", path, pageSize=1)["offset"] == first.id
    assert shared_firm.admin.api.patch(f"{path}/{first.id}", json={"text": "x"}).status_code == 403
    second.delete()
    assert [each.author.id for each in table.comments(record_id)] == [shared_firm.staff.id]


def test_a_file_is_uploaded_and_never_fetched_from_an_address(stack, shared_firm):
    api = shared_firm.staff.api
    table = shared_firm.add_table("Evidence", {"Name": "url", "Files": "multipleAttachments"})
    path = f"/v0/{table.base}/{table.id}"
    record_id = api.ok("POST", path, {"fields": {}})["id"]
    upload = {"contentType": "text/plain", "filename": "a.txt", "file": "aGVsbG8="}
    made = api.ok("POST", f"/v0/{table.base}/{record_id}/Files/uploadAttachment", upload)
    [file] = made["fields"][table.fields["Files"]]
    assert api.get(file["url"].removeprefix(stack.url)).content == b"hello"
    by_address = {"fields": {"Files": [file, {"url": f"{stack.url}/healthz"}]}}
    assert "INVALID_ATTACHMENT_OBJECT" in api.patch(f"{path}/{record_id}", json=by_address).text
    kept = api.ok("PATCH", f"{path}/{record_id}", {"fields": {"Files": [{"id": file["id"]}]}})
    assert kept["fields"]["Files"] == [file]
