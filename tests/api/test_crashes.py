"""The parts of the server die, and nothing that was acknowledged is lost."""

import json
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.support.stack import eventually

DEVICES = Path(__file__).parents[1] / "simulator" / "real.js"
NODE = shutil.which("node", path=Path(sys.executable).parent)


@pytest.mark.parametrize(
    ("part", "check", "type"),
    [
        ("synapse", "homeserver", "HOMESERVER_UNAVAILABLE"),
        ("postgres", "database", "DATABASE_UNAVAILABLE"),
    ],
)
def test_with_a_store_down_the_server_says_so_and_the_push_can_be_repeated(
    stack, shared_firm, part, check, type
):
    api, new = shared_firm.staff.api, shared_firm.cases.insert(Name="kept by the device")
    login = {"username": shared_firm.staff.username, "password": shared_firm.staff.password}
    with stack.without(part):
        for path, body in (("/api/sync/push", {"mutations": [new]}), ("/api/session", login)):
            reply = api.post(path, json=body)
            assert (reply.status_code, reply.json()["error"]["type"]) == (503, type)
        health = api.get("/healthz")
        assert (health.status_code, health.json()[check]) == (503, False)
        assert api.get("/login").ok
    api.write(new)


def test_five_devices_lose_nothing_while_each_part_is_killed_mid_write(stack, firm):
    text = {"X": "singleLineText", "Y": "singleLineText"}
    people = [firm.staff, firm.staff, firm.staff2, firm.staff2, firm.staff2]
    tables = [firm.add_table(name, text) for name in ("A", "B")]
    plan = {
        "url": stack.url,
        "logins": [{"username": each.username, "password": each.password} for each in people],
        "tables": [{"id": table.id, "fields": list(table.fields.values())} for table in tables],
    }
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    devices = subprocess.Popen([NODE, DEVICES, json.dumps(plan)], **pipes)
    lines, pushing = [], threading.Event()

    def listen():
        for line in devices.stdout:
            lines.append(line)
            pushing.set()

    def applied():
        assert devices.poll() is None
        return stack.sql("SELECT count(*) FROM history WHERE organization_id = %s", firm.id)[0][0]

    listener = threading.Thread(target=listen)
    listener.start()
    try:
        for part in ("web", "worker", "synapse", "postgres"):
            goal = applied() + 15
            eventually(lambda goal=goal: applied() >= goal, 120)
            pushing.clear()
            assert pushing.wait(60)
            victim = stack.part(part).pid
            stack.kill(part)
            eventually(
                lambda part=part, victim=victim: stack.read("processes.json")[part]["pid"] != victim
            )
            eventually(lambda: stack.health()["ok"], 120)
        devices.stdin.close()
        assert devices.wait(300) == 0
    finally:
        devices.kill()
        listener.join()
    assert int(lines[-1].removeprefix("applied ")) >= 60

    api = firm.viewer.api
    before = _pulled(api)
    assert stack.amino("rebuild", "--org", firm.id).returncode == 0
    assert _pulled(api) == before


def _pulled(api):
    """All that a pull says of each record, whatever their order."""
    return {
        id: (
            [block[key][place] for key in ("numbers", "versions", "createdAt", "modifiedAt")],
            [block["people"][block[key][place]] for key in ("createdBy", "modifiedBy")],
            {field: cells[place] for field, cells in block["cells"].items()},
            place in block["deleted"],
            dict(block["changedAt"]).get(place),
        )
        for block in api.pull_all()["records"]
        for place, id in enumerate(block["ids"])
    }
