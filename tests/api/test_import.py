"""Importing into a running firm. All people here are invented."""

import json
from decimal import Decimal

import pytest

from amino_web.log.writer import Author
from amino_web.transfer.loading import load
from amino_web.transfer.loading.plan import Order, make_plan
from amino_web.transfer.loading.undo import undo
from amino_web.transfer.reading.shapes import Corrections, Source
from tests.support.firm import Table
from tests.support.people import activity


class Importer:
    def __init__(self, stack, firm):
        self.stack, self.firm, self.api = stack, firm, firm.admin.api
        self.author = Author.service(stack.backend, firm.id, "Import")

    def run(self, files, progress=lambda _: None, **where):
        sources = [Source(f"{name}.csv", text.encode()) for name, text in files.items()]
        plan = make_plan(self.stack.backend, self.firm.id, Order(sources, Corrections(), **where))
        load.begin(self.stack.backend, self.author, plan)
        load.load(self.stack.backend, self.author, plan, progress)
        return self.api.ok("GET", "/api/imports")["imports"][0]

    def undo(self, done):
        return undo(self.stack.backend, self.author, done["id"])

    def rows(self, name):
        return list(self.api.records(Table.find(self.api, name)).values())

    def tables(self):
        found = self.api.ok("GET", f"/v0/meta/bases/{self.firm.id}/tables")["tables"]
        return [table["name"] for table in found]


@pytest.fixture(scope="module")
def importer(stack, shared_firm):
    return Importer(stack, shared_firm)


@pytest.mark.long
def test_the_command_asks_loads_once_and_undoes(stack, importer, tmp_path):
    file = tmp_path / "Hearings.csv"
    file.write_text("A-Number,Day,Fee\n012345678,1/2/2027,$1234.56\n")

    def amino(*arguments):
        return stack.amino("import", *arguments, "--org", importer.firm.id)

    asked = amino(file)
    assert (asked.returncode, "--date-order" in asked.stderr) == (1, True)
    assert "Hearings" not in importer.tables()
    done = json.loads(amino(file, "--date-order", "dmy", "--json").stdout)
    again = amino(file, "--date-order", "mdy").stdout
    assert "already imported" in again
    assert again.endswith(f"--undo {done['id']} --data {stack.data} --org {importer.firm.id}\n")
    [(id, row)] = importer.api.records(Table.find(importer.api, "Hearings")).items()
    assert row == {"A-Number": "012345678", "Day": "2027-02-01", "Fee": Decimal("1234.56")}
    [entry] = importer.api.history(id)
    assert (entry["actorName"], entry["source"]) == ("Amino", "Import of Hearings.csv")
    [started] = activity(importer.api, action="import.started")[-1:]
    assert (started["actorName"], started["targetName"]) == ("Amino", "Hearings.csv")
    assert amino("--undo", done["id"]).returncode == 0
    assert "Hearings" not in importer.tables()


def test_an_interrupted_import_goes_on_without_duplicates(importer, monkeypatch):
    monkeypatch.setattr(load, "_BATCH", 5)
    files = {"Long": "Name,Count\n" + "Same,1\n" * 35}

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        importer.run(files, interrupt)
    assert importer.api.ok("GET", "/api/imports")["imports"][0]["state"] == "interrupted"
    table = Table.find(importer.api, "Long")
    first, *_ = ids = importer.api.records(table)
    assert 5 <= len(ids) < 35
    importer.api.write(table.alter(first, Name="Edited meanwhile"))
    done = importer.run(files)
    assert [row["Name"] for row in importer.rows("Long")] == ["Edited meanwhile"] + ["Same"] * 34
    assert "1 of the records" in importer.undo(done)[0]
    assert importer.rows("Long") == [{"Name": "Edited meanwhile", "Count": 1}]


def test_files_of_one_base_are_linked_and_later_rows_link_by_name(importer):
    importer.run(
        {
            "Clients-Grid view": 'Name,Matters\n"Muñoz, Ana","Asylum,Bond"\nLi Wei,\n',
            "Matters-Grid view": 'Title,Client\nAsylum,"""Muñoz, Ana"""\nBond,"""Muñoz, Ana"""\n',
        }
    )
    more = importer.run({"Matters": "Title,Client\nAppeal,li wei\nVisa,Nobody\n"}, append=True)
    assert '"Nobody" (row 3)' in more["warnings"][0]
    joined = importer.run({"Clients": "Name,Matters\nOmar,Visa\n"}, append=True)
    assert [len(row["Matters"]) for row in importer.rows("Clients")] == [2, 1, 1]
    assert importer.undo(joined) == []
    assert importer.rows("Matters")[-1] == {"Title": "Visa"}


def test_an_update_by_key_changes_only_what_the_file_gives_and_can_be_undone(importer):
    api, table = importer.api, importer.firm.add_table("Cases")
    ana, li = table.insert(Name="Ana", Count=1, Notes="Keep", Urgent=True), table.insert(Name="Li")
    api.write(ana, li, table.insert(Name="Twin"), table.insert(Name="Twin"))
    before = importer.rows("Cases")
    text = (
        " NAME ,count,Notes,Urgent,Stage,Office\nana,TBD,,no,Won,Reno\nLi,5,,,open,\n"
        "Omar,6,,,,\nOmar,7,,,,\nTwin,8,,,,\n"
    )
    done = importer.run({"Cases": text}, key="name")
    assert importer.rows("Cases") == [
        {"Name": "Ana", "Count": 1, "Notes": "Keep", "Stage": "Won", "Office": "Reno"},
        {"Name": "Li", "Count": 5, "Stage": "Open"},
        *before[2:],
        {"Name": "Omar", "Count": 6},
    ]
    for said in ('"TBD" (row 2)', "is repeated: row 5", "in several records: row 6"):
        assert said in " ".join(done["warnings"])
    assert importer.run({"Cases": text}, key="name")["tables"][0]["unchanged"] == 3

    api.write(table.alter(li["recordId"], Count=9))
    assert len(importer.undo(done)) == 1
    assert importer.rows("Cases") == [before[0], {"Name": "Li", "Count": 9}, *before[2:]]
    assert "Office" not in Table.find(api, "Cases").fields


def test_a_file_named_as_a_table_goes_into_it_only_when_asked(importer):
    importer.firm.add_table("Offices")
    done = importer.run({"Offices": "Name\nReno\n"})
    assert (importer.rows("Offices"), importer.rows("Offices 2")) == ([], [{"Name": "Reno"}])
    assert "--append" in done["warnings"][0]


@pytest.mark.parametrize(
    ("files", "options", "cause"),
    [
        ({"other": ("a.csv", b"a")}, "{}", "named “files”"),
        ({"files": ("a.csv", b"a")}, "{", "not valid JSON"),
        ({"files": ("a.xlsx", b"PK\x03\x04")}, "{}", "damaged"),
        ({"files": ("a.csv", b"a\n1\n")}, '{"key": "b"}', "cannot be the key"),
    ],
)
def test_a_bad_upload_is_refused_with_its_cause(importer, files, options, cause):
    before = importer.tables()
    reply = importer.api.post("/api/imports", files=files, data={"options": options})
    assert reply.status_code in (400, 422)
    assert cause in reply.json()["error"]["message"]
    assert importer.tables() == before
