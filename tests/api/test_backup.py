"""Backup and restore, with a second server really started from the file."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.firm import Person
from tests.support.stack import Stack, eventually

PASSPHRASE = {**os.environ, "AMINO_BACKUP_PASSPHRASE": "an invented passphrase"}


def test_a_backup_taken_under_writes_restores_all_that_was_acknowledged(stack, firm, tmp_path):
    table = firm.add_table("Evidence", {"Name": "singleLineText", "Files": "multipleAttachments"})
    file, stop, acknowledged = tmp_path / "amino.backup", threading.Event(), []

    def keep_writing(api):
        while not stop.is_set():
            change = table.insert(Name="A marker in the backup")
            api.write(change)
            upload = {"contentType": "text/plain", "filename": "a.txt", "file": "aGVsbG8="}
            api.ok("POST", f"/v0/{firm.id}/{change['recordId']}/Files/uploadAttachment", upload)
            acknowledged.append(change["recordId"])

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(keep_writing, each.api) for each in (firm.staff, firm.admin)]
        try:
            eventually(lambda: len(acknowledged) > 3 or any(each.done() for each in writers))
            before = list(acknowledged)
            result = stack.amino("backup", file, env=PASSPHRASE)
        finally:
            stop.set()
    assert [each.result() for each in writers] == [None, None]
    assert (result.returncode, len(acknowledged) > len(before)) == (0, True), result.stderr
    assert file.stat().st_mode & 0o077 == 0

    copy = Stack(tmp_path / "restored", demo=False)
    content = file.read_bytes()
    damaged = tmp_path / "damaged.backup"
    damaged.write_bytes(content[:-1])
    refusal = copy.amino("restore", damaged, env=PASSPHRASE)
    assert (refusal.returncode, "damaged" in refusal.stderr, copy.data.exists()) == (1, True, False)
    assert "is in use" in stack.amino("restore", file, env=PASSPHRASE).stderr

    result = copy.amino("restore", file, env=PASSPHRASE)
    assert result.returncode == 0, result.stderr
    try:
        copy.start()
        api = Person(copy, firm.staff.username, firm.staff.password, firm.staff.id).api
        api.write(table.insert(Name="After the restore"))
        records = api.records(table)
        assert all("Files" in records[id] for id in before)
        for attachment in (each for row in records.values() for each in row.get("Files", [])):
            assert api.get(attachment["url"].removeprefix(copy.url)).content == b"hello"
        with copy.connect("amino_app") as connection:
            assert connection.execute("SELECT count(*) FROM records").fetchone() == (0,)
    finally:
        copy.stop()


@pytest.mark.parametrize(
    ("name", "passphrase", "cause"),
    [
        ("new.backup", "", "AMINO_BACKUP_PASSPHRASE"),
        ("missing/new.backup", "secret", "Cannot write"),
        ("brief.txt", "secret", "is not a backup"),
    ],
)
def test_a_backup_that_cannot_be_made_says_why_and_leaves_nothing(
    stack, tmp_path, name, passphrase, cause
):
    (tmp_path / "brief.txt").write_text("Keep")
    env = {**os.environ, "AMINO_BACKUP_PASSPHRASE": passphrase}
    result = stack.amino("backup", tmp_path / name, env=env, input="")
    assert (result.returncode, cause in result.stderr) == (1, True), result.stderr
    assert [each.read_text() for each in tmp_path.iterdir()] == ["Keep"]
