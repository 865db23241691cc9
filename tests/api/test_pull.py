import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from amino_web.db import feed
from amino_web.log import writer
from amino_web.model.roles import Role
from tests.support.stack import eventually


def record_ids(page):
    return [id for block in page["records"] for id in block["ids"]]


def test_a_pull_gives_the_schema_then_only_what_changed(shared_firm):
    cases, api = shared_firm.cases, shared_firm.staff.api
    first, second = cases.insert(Name="Muñoz"), cases.insert(Name="李")
    api.write(first, second)
    start = api.pull_all()
    assert cases.id in [item["key"] for item in start["items"] if item["kind"] == "table"]
    assert "Muñoz" in api.get("/api/sync/pull").text

    api.write(cases.alter(second["recordId"], Count=2))
    news = api.pull_all(start["cursor"])
    assert (news["items"], record_ids(news)) == ([], [second["recordId"]])
    assert record_ids(api.pull_all(news["cursor"])) == []


def test_a_waiting_pull_is_answered_by_a_colleagues_edit(shared_firm):
    cases, api = shared_firm.cases, shared_firm.staff.api
    colleague = shared_firm.staff2.api
    cursor = api.pull_all()["cursor"]
    assert api.ok("GET", "/api/sync/pull", cursor=cursor, wait=0.1)["records"] == []
    new = cases.insert(Name="live")
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(api.ok, "GET", "/api/sync/pull", cursor=cursor, wait=50)
        colleague.write(new)
        assert record_ids(waiting.result()) == [new["recordId"]]


def test_a_cursor_never_skips_a_change_that_commits_late(stack, shared_firm):
    cases, api = shared_firm.cases, shared_firm.staff.api
    cursor = api.pull_all()["cursor"]
    numbered, may_commit = threading.Event(), threading.Event()

    def commit_late():
        with stack.backend.db.tenant(shared_firm.id) as tx:
            feed.publish(tx, [feed.Item("probe", "late", {})])
            tx.before_commit += [numbered.set, may_commit.wait]

    quick = cases.insert(Name="started later")
    with ThreadPoolExecutor() as pool:
        late = pool.submit(commit_late)
        numbered.wait()
        pushed = pool.submit(api.write, quick)
        blocked = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query ~ 'feed'"
        try:
            eventually(lambda: pushed.done() or stack.sql(blocked))
            meanwhile = api.pull_all(cursor)
        finally:
            may_commit.set()
        late.result(), pushed.result()
    after = api.pull_all(meanwhile["cursor"])
    assert [item["key"] for item in meanwhile["items"] + after["items"]] == ["late"]
    assert record_ids(meanwhile) + record_ids(after) == [quick["recordId"]]


def test_records_come_column_by_column_with_the_trash_and_edits_marked(firm):
    cases, staff, admin = firm.cases, firm.staff, firm.admin
    ana, li = cases.insert(Name="Ana", Count=2), cases.insert(Name="李明")
    staff.api.write(ana, li, cases.mutation("DEL", ana["recordId"]))
    admin.api.write(cases.alter(li["recordId"], Name="Li"))
    [block] = staff.api.pull_all()["records"]
    name, count = cases.fields["Name"], cases.fields["Count"]
    assert block == {
        "tableId": cases.id,
        "gone": [],
        "ids": [ana["recordId"], li["recordId"]],
        "numbers": [1, 2],
        "versions": [3, 4],
        "people": [staff.id, admin.id],
        "createdAt": [block["modifiedAt"][0]] * 2,
        "createdBy": [0, 0],
        "modifiedAt": block["modifiedAt"],
        "modifiedBy": [0, 1],
        "deleted": [0],
        "changedAt": [[1, {name: block["modifiedAt"][1]}]],
        "cells": {name: ["Ana", "Li"], count: ["2", None]},
    }


def test_a_large_table_comes_in_pages_and_an_edit_between_them_is_not_missed(stack, firm):
    cases, api = firm.cases, firm.staff.api
    rows = [cases.insert(Count=number) for number in range(5_200)]
    writer.write_all(stack.backend, writer.Author.service(stack.backend, firm.id, "test"), rows)
    first = api.ok("GET", "/api/sync/pull")
    assert (first["more"], len(record_ids(first)), first["remaining"]) == (True, 5_000, 200)

    api.write(cases.alter(rows[0]["recordId"], Name="edited meanwhile"))
    rest = api.pull_all(first["cursor"])
    assert record_ids(rest) == [row["recordId"] for row in [*rows[5_000:], rows[0]]]


@pytest.mark.parametrize(
    "query",
    [{"cursor": "made-up"}, {"cursor": "é"}, {"wait": "soon"}, {"wait": "-1"}, {"wait": "nan"}],
)
def test_a_bad_cursor_or_wait_is_refused(shared_firm, query):
    assert shared_firm.staff.api.get("/api/sync/pull", params=query).status_code == 400


def test_a_cursor_from_after_a_backup_is_noticed_even_when_the_feed_has_moved_on(stack, firm):
    cases, api = firm.cases, firm.staff.api
    [(backed_up,)] = stack.sql("SELECT seq FROM feed_heads WHERE organization_id = %s", firm.id)
    api.write(cases.insert(Name="after the backup"))
    cursor = api.pull_all()["cursor"]
    stack.sql("DELETE FROM feed_marks WHERE organization_id = %s AND seq > %s", firm.id, backed_up)
    stack.sql("UPDATE feed_heads SET seq = %s WHERE organization_id = %s", backed_up, firm.id)
    for _ in range(3):
        api.write(cases.insert(Name="after the restore"))
    reply = api.get("/api/sync/pull", params={"cursor": cursor})
    assert (reply.status_code, reply.json()["error"]["type"]) == (409, "SERVER_RESTORED")


def test_a_member_who_becomes_a_client_is_told_to_start_again(firm):
    person = firm.client
    firm.set_role(person, Role.VIEWER)
    firm.staff.api.write(firm.cases.insert(Name="for the firm only"))
    as_viewer = person.api.pull_all()
    assert len(record_ids(as_viewer)) == 1

    firm.set_role(person, None)
    page = person.api.ok("GET", "/api/sync/pull", cursor=as_viewer["cursor"])
    assert (page["reset"], page["user"]["role"], page["records"]) == (True, "client", [])
