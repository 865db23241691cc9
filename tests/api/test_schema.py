"""Tables, fields, links and computed cells, through /v0/meta and /v0."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pyairtable
import pytest

from amino_web.model.ids import new_id
from tests.support.firm import Table
from tests.support.schema import Meta, refusal, spec

LINK = "multipleRecordLinks"


@pytest.fixture(scope="module")
def meta(shared_firm):
    return Meta(shared_firm)


def linked_tables(meta):
    clients = meta.table()
    matters = meta.table(Fee="currency", Client=(LINK, {"linkedTableId": clients.id}))
    meta.describe(clients)
    meta.change(clients, matters.name, name="Matters")
    meta.describe(clients)
    return clients, matters


def test_airtables_own_client_creates_changes_and_understands_every_type(stack, meta):
    api = pyairtable.Api("unused", endpoint_url=stack.url)
    del api.session.headers["Authorization"]
    api.session.cookies = meta.api.cookies
    plain = "singleLineText multilineText email url phoneNumber number currency percent duration"
    plain += " rating checkbox date dateTime singleSelect multipleSelects singleCollaborator"
    plain += " multipleCollaborators multipleAttachments autoNumber createdTime lastModifiedTime"
    plain += " createdBy lastModifiedBy"
    fields = [{"name": type, "type": type} for type in plain.split()]
    fields.insert(1, spec("formula", ("formula", {"formula": "{currency} * 2"})))
    table = api.base(meta.base).create_table("Everything", fields)
    link = table.create_field(LINK, LINK, options={"linkedTableId": table.id})
    through = {
        "recordLinkFieldId": link.id,
        "fieldIdInLinkedTable": table.schema().field("date").id,
    }
    for type in ("count", "multipleLookupValues", "rollup"):
        table.create_field(type, type, options={**through, "formula": "MAX(values)"})
    renamed = table.schema(force=True).field("currency")
    renamed.name = "Fee"
    renamed.save()

    schema = table.schema(force=True)
    assert len(schema.fields) == 29
    assert not [field.name for field in schema.fields if "Unknown" in field.__class__.__name__]
    assert schema.field("formula").options.formula == f"{{{renamed.id}}} * 2"
    assert schema.field("formula").options.result.options.symbol == "$"
    assert schema.field("rollup").options.result.type == "date"
    assert schema.field(f"From {LINK}").options.inverse_link_field_id == link.id


def test_computed_cells_follow_edits_renames_deletions_and_restores(meta):
    clients, matters = linked_tables(meta)
    meta.add(matters, "Label", "formula", formula='Client & ": " & {Fee} * 3')
    through = {"recordLinkFieldId": clients.fields["Matters"]}
    meta.add(clients, "Count", "count", **through)
    through["fieldIdInLinkedTable"] = matters.fields["Fee"]
    meta.add(clients, "Fees", "multipleLookupValues", **through)
    meta.add(clients, "Total", "rollup", **through, formula="SUM(values)")
    [ana] = meta.fill(clients, {"Name": "Ana"})
    first, second = meta.fill(matters, *({"Fee": fee, "Client": [ana]} for fee in ("0.1", "0.2")))
    tenths = [Decimal("0.1"), Decimal("0.2")]
    assert meta.api.records(clients)[ana] == {
        "Name": "Ana",
        "Matters": [first, second],
        "Count": 2,
        "Fees": tenths,
        "Total": Decimal("0.3"),
    }

    meta.api.write(matters.mutation("DEL", first), clients.alter(ana, Name="Ana M."))
    meta.change(matters, "Fee", name="Price")
    assert meta.column(clients, "Total") == [tenths[1]]
    assert meta.column(matters, "Label") == ["Ana M.: 0.6"]
    editable = meta.api.ok("GET", meta.field(matters, "Label"))["options"]["formulaWithNames"]
    assert editable == '{Client} & ": " & {Price} * 3'

    meta.api.ok("DELETE", meta.field(matters, "Fee"))
    broken = {"error": "#ERROR!", "message": "The field “Price” was deleted."}
    assert meta.column(clients, "Total") == meta.column(matters, "Label") == [broken]
    assert meta.describe(clients)["Total"]["options"]["isValid"] is False

    meta.api.ok("POST", meta.field(matters, "Fee") + "/restore")
    meta.api.write(matters.mutation("RES", first))
    assert meta.column(clients, "Total") == [Decimal("0.3")]

    meta.change(matters, "Fee", type="duration")
    assert meta.describe(clients)["Total"]["options"]["result"]["type"] == "duration"


def test_a_circle_is_refused_where_it_closes_even_through_another_table(meta):
    clients, matters = linked_tables(meta)
    meta.change(matters, "Name", type="formula", options={"formula": "Client"})
    patch = {"type": "formula", "options": {"formula": "1 & Matters"}}
    error = meta.api.patch(meta.field(clients, "Name"), json=patch).json()["error"]
    assert error == {
        "type": "INVALID_FORMULA",
        "message": "This goes round in a circle: “Name” reads “Matters”, which reads “Name”, "
        "which reads “Client”, which reads “Name”.",
        "start": 4,
        "end": 11,
    }
    assert meta.preview(clients, "Name", **patch) == {"problem": error}
    assert meta.describe(clients)["Name"]["type"] == "singleLineText"


def test_bad_fields_are_refused_with_their_cause_and_change_nothing(meta):
    table = meta.table(Fee="currency")
    before, nowhere = meta.describe(table), new_id("fld")
    choices = [{"name": f"{n:0200}"} for n in range(400)]
    for given, type in [
        (spec("fee", "number"), "DUPLICATE_OR_EMPTY_FIELD_NAME"),
        (spec(" ", "number"), "INVALID_REQUEST"),
        (spec("X", "barcode"), "UNSUPPORTED_FIELD_TYPE"),
        (spec("X", ("number", {"precision": 99})), "INVALID_FIELD_TYPE_OPTIONS"),
        (spec("X", ("dateTime", {"timeZone": "Mars/Base"})), "INVALID_FIELD_TYPE_OPTIONS"),
        (spec("X", ("singleSelect", {"choices": choices[:1] * 2})), "INVALID_FIELD_TYPE_OPTIONS"),
        (spec("X", ("singleSelect", {"choices": choices})), "FIELD_TOO_LARGE"),
        (spec("X", (LINK, {"linkedTableId": new_id("tbl")})), "INVALID_FIELD_TYPE_OPTIONS"),
        (spec("X", ("count", {"recordLinkFieldId": nowhere})), "INVALID_FIELD_TYPE_OPTIONS"),
        (spec("X", ("formula", {"formula": "Fee +"})), "INVALID_FORMULA"),
        (spec("X", ("formula", {"formula": "X"})), "INVALID_FORMULA"),
    ]:
        assert refusal(meta.api.post(f"{meta.path}/{table.id}/fields", json=given))[1] == type
    primary = meta.field(table, "Name")
    assert refusal(meta.api.delete(primary))[1] == "PRIMARY_FIELD"
    assert refusal(meta.api.patch(primary, json={"type": "checkbox"}))[1] == "PRIMARY_FIELD"
    assert meta.describe(table) == before


def test_tables_and_fields_are_renamed_reordered_deleted_and_restored(shared_firm, meta):
    table = meta.table(A="number", B="number")
    path, [record] = f"{meta.path}/{table.id}", meta.fill(table, {"A": 1})
    order = [table.fields[name] for name in ("B", "Name", "A")]
    meta.api.ok("PATCH", path, {"name": "First", "fieldOrder": order, "clientVisible": True})
    meta.add(table, "C", "number")
    meta.change(table, "A", readOnly=True, clientVisible=True)
    meta.api.ok("PUT", f"/v0/meta/bases/{meta.base}/tableOrder", {"tableIds": [table.id]})
    listed = meta.api.ok("GET", meta.path)["tables"][0]
    assert (listed["name"], listed["clientVisible"]) == ("First", True)
    assert [field["name"] for field in listed["fields"]] == ["Name", "B", "A", "C"]
    [result] = shared_firm.staff.api.push(table.alter(record, A=2))
    assert result["error"]["type"] == "FIELD_READ_ONLY"

    meta.api.ok("DELETE", path)
    assert meta.api.get(f"/v0/{meta.base}/{table.id}").status_code == 404
    gone = meta.api.ok("GET", f"/v0/meta/bases/{meta.base}/deletedTables")["tables"]
    assert gone == [{"id": table.id, "name": "First"}]
    meta.api.ok("POST", f"{path}/restore")
    assert meta.api.records(Table.find(meta.api, "First")) == {record: {"A": 1}}


def test_the_derived_side_of_a_link_takes_writes_and_a_repeat_undoes_nothing(meta):
    clients, matters = linked_tables(meta)
    one, two, three = meta.fill(matters, {}, {}, {})
    [ana] = meta.fill(clients, {"Name": "Ana", "Matters": [one, two]})
    assert meta.column(matters, "Client") == [[ana], [ana], None]

    replace = clients.alter(ana, Matters=[two])
    meta.api.write(replace, clients.mutation("ADD", ana, {"Matters": [three]}))
    meta.api.write(clients.mutation("REM", ana, {"Matters": [two]}))
    assert meta.api.push(replace)[0]["status"] == "duplicate"
    assert meta.column(clients, "Matters") == [[three]]

    [result] = meta.api.push(clients.alter(ana, Name="Changed", Matters=[one, new_id("rec")]))
    assert result["error"]["type"] == "RECORD_NOT_FOUND"
    assert meta.api.records(clients)[ana] == {"Name": "Ana", "Matters": [three]}


def test_a_read_only_link_cannot_be_changed_from_its_other_side(shared_firm, meta):
    clients, matters = linked_tables(meta)
    [ana], [matter] = meta.fill(clients, {}), meta.fill(matters, {})
    meta.change(matters, "Client", readOnly=True)
    [result] = shared_firm.staff.api.push(clients.alter(ana, Matters=[matter]))
    assert result["error"]["type"] == "FIELD_READ_ONLY"


def test_deleting_a_link_takes_its_derived_side_and_restoring_brings_both(meta):
    clients, matters = linked_tables(meta)
    [ana] = meta.fill(clients, {})
    [matter] = meta.fill(matters, {"Client": [ana]})
    meta.api.ok("DELETE", meta.field(matters, "Client"))
    assert "Matters" not in meta.describe(clients)
    meta.api.ok("POST", meta.field(clients, "Matters") + "/restore")
    assert meta.column(clients, "Matters") == [[matter]]
    meta.api.ok("DELETE", meta.field(clients, "Matters"))
    assert meta.column(matters, "Client") == [[ana]]


def test_two_people_who_add_different_links_and_choices_both_keep_theirs(shared_firm, meta):
    clients, matters = linked_tables(meta)
    meta.add(matters, "Tags", "multipleSelects", choices=[{"name": "VAWA"}, {"name": "Pro bono"}])
    people, [matter] = meta.fill(clients, {}, {}), meta.fill(matters, {})
    writers = shared_firm.staff, shared_firm.admin
    for writer, client, tag in zip(writers, people, ("VAWA", "Pro bono"), strict=True):
        added = {"Client": [client], "Tags": [tag]}
        writer.api.write(matters.mutation("ADD", matter, added, baseVersion=1))
    assert meta.api.records(matters)[matter] == {"Client": people, "Tags": ["VAWA", "Pro bono"]}


def test_choices_that_are_added_at_once_all_stay_and_none_twice(meta):
    table = meta.table(Stage=("singleSelect", {"choices": [{"name": "Open"}]}))
    path = meta.field(table, "Stage")
    with ThreadPoolExecutor() as pool:
        bodies = [{"addChoices": [name]} for name in ("A", "B", "B", "Open")]
        list(pool.map(lambda body: meta.api.ok("PATCH", path, body), bodies))
    choices = meta.describe(table)["Stage"]["options"]["choices"]
    assert sorted(choice["name"] for choice in choices) == ["A", "B", "Open"]
    refused = meta.api.patch(meta.field(table, "Name"), json={"addChoices": ["A"]})
    assert (refused.status_code, refused.json()["error"]["type"]) == (422, "INVALID_REQUEST")
