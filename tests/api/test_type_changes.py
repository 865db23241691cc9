"""Changing a field's type: the preview, the cells, the history, late edits and the rebuild."""

from decimal import Decimal

import pytest

from amino_web.log.writer import Author
from amino_web.tables import changes
from amino_web.tables.specs import FieldPatch
from amino_web.tables.type_change import TypeChange
from tests.support.schema import Meta, rebuild, refusal

TEXT = "singleLineText"


@pytest.fixture(scope="module")
def meta(shared_firm):
    return Meta(shared_firm)


def test_the_preview_names_what_is_lost_the_history_keeps_it_and_a_rebuild_agrees(
    stack, shared_firm, meta
):
    table = meta.table(Fee=TEXT)
    typed = {"Ana": "$1,200.50", "Bo": "waived", "Cy": "12", "Di": None, "Ed": "(5)"}
    ana, bo, _, _, ed = meta.fill(table, *({"Name": name, "Fee": x} for name, x in typed.items()))
    meta.api.write(table.mutation("DEL", ed))

    preview = meta.preview(table, "Fee", type="currency")
    assert preview["conversion"] == {
        "filled": 4,
        "lost": 1,
        "losses": [{"recordId": bo, "name": "Bo", "was": "waived", "cell": None}],
    }
    unasked = meta.api.patch(meta.field(table, "Fee"), json={"type": "currency"})
    assert refusal(unasked) == (409, "CONVERSION_LOSES_DATA")
    assert meta.column(table, "Fee") == ["$1,200.50", "waived", "12", None]

    meta.change(table, "Fee", type="currency", acceptLoss=1)
    meta.api.write(table.mutation("RES", ed))
    assert meta.column(table, "Fee") == [Decimal("1200.5"), None, 12, None, -5]
    meta.change(table, "Fee", type="singleSelect")

    fee = table.fields["Fee"]
    steps = [(x["previous"].get(fee), x["fields"][fee]) for x in meta.api.history(ana)]
    assert steps == [
        (None, "$1,200.50"),
        ("$1,200.50", Decimal("1200.5")),
        (Decimal("1200.5"), "1200.5"),
    ]
    loss = meta.api.history(bo)[-1]
    assert (loss["actor"], loss["previous"]) == (shared_firm.admin.id, {fee: "waived"})
    assert loss["stored"]["shapes"]["previous"][fee]["type"] == TEXT

    def everything():
        return (
            meta.api.records(table),
            meta.describe(table),
            [meta.api.history(x) for x in (ana, bo, ed)],
        )

    before = everything()
    rebuild(stack, shared_firm)
    assert everything() == before


def choices(*names):
    return {"choices": [{"name": name} for name in names]}


# The field, the change, and for each cell: what it held, what it becomes, and whether that is all.
CONVERSIONS = [
    (
        TEXT,
        {"type": "number"},
        [("02138", 2138, False), ("1,2", None, False), ("-1,000", -1000, True)],
    ),
    (TEXT, {"type": "percent"}, [("50", Decimal("0.5"), True), ("7.5%", Decimal("0.075"), True)]),
    (TEXT, {"type": "duration"}, [("1:30", 5400, True)]),
    (TEXT, {"type": "checkbox"}, [("Yes", True, True), ("no", None, True), ("maybe", None, False)]),
    (TEXT, {"type": "date"}, [("3/4/25", "2025-03-04", True), ("2/29/2027", None, False)]),
    (TEXT, {"type": "date", "dayFirst": True}, [("3/4/25", "2025-04-03", True)]),
    (TEXT, {"type": "multipleSelects"}, [('a, "b, c"', ["a", "b, c"], True), ("A", ["a"], True)]),
    (TEXT, {"type": "singleCollaborator"}, [("nobody", None, False)]),
    (TEXT, {"type": "autoNumber"}, [("x", 1, False)]),
    ("percent", {"type": TEXT}, [("0.5", "50%", True)]),
    ("duration", {"type": TEXT}, [(5405, "1:30:05", True)]),
    ("number", {"type": "rating"}, [(3, 3, True), (6, None, False), (0, None, True)]),
    ("rating", {"options": {"max": 3}}, [(3, 3, True), (5, None, False)]),
    (
        "date",
        {"type": "dateTime", "options": {"timeZone": "Pacific/Kiritimati"}},
        [("2028-02-29", "2028-02-28T10:00:00.000Z", True)],
    ),
    (
        ("dateTime", {"timeZone": "Pacific/Honolulu"}),
        {"type": "date"},
        [
            ("2028-03-01T09:00:00Z", "2028-02-29", False),
            ("2028-03-01T10:00:00Z", "2028-03-01", True),
        ],
    ),
    (("singleSelect", choices("a")), {"type": TEXT}, [("a", "a", True)]),
    (("singleSelect", choices("a")), {"type": "multipleSelects"}, [("a", ["a"], True)]),
    (
        ("multipleSelects", choices("a", "b")),
        {"type": "singleSelect"},
        [(["b", "a"], "b", False), (["a"], "a", True)],
    ),
    (
        ("multipleSelects", choices("a", "b")),
        {"options": choices("b", "c")},
        [(["a", "b"], ["b"], False), (["b"], ["b"], True)],
    ),
]


@pytest.mark.long
def test_each_conversion_keeps_what_it_can_and_owns_up_to_the_rest(meta):
    table = meta.table(**{f"F{n}": case[0] for n, case in enumerate(CONVERSIONS)})
    rows = [{} for _ in range(3)]
    for n, (_, _, cells) in enumerate(CONVERSIONS):
        for row, (held, _, _) in zip(rows, cells, strict=False):
            row[f"F{n}"] = held
    ids = meta.fill(table, *rows)
    for n, (_, patch, cells) in enumerate(CONVERSIONS):
        lost = [
            x["recordId"] for x in meta.preview(table, f"F{n}", **patch)["conversion"]["losses"]
        ]
        meta.change(table, f"F{n}", **patch, acceptLoss=len(lost))
        found = zip(cells, meta.column(table, f"F{n}"), ids, strict=False)
        assert [(cell[0], now, id not in lost) for cell, now, id in found] == cells, patch


def test_names_become_links_unless_ambiguous_and_a_formula_can_be_frozen(meta):
    clients = meta.table()
    ana, *_ = meta.fill(clients, {"Name": "Ruiz, Ana"}, {"Name": "Lee"}, {"Name": "Lee"})
    matters = meta.table(Client=TEXT, Loud=("formula", {"formula": "UPPER(Client)"}))
    first, _ = meta.fill(matters, {"Client": "ruiz, ana"}, {"Client": "Lee"})
    link = {"type": "multipleRecordLinks", "options": {"linkedTableId": clients.id}}
    meta.change(matters, "Client", **link, acceptLoss=1)
    assert meta.column(matters, "Client") == [[ana], None]
    assert meta.column(clients, matters.name) == [[first], None, None]

    meta.change(matters, "Loud", type=TEXT)
    back = meta.describe(clients)[matters.name]["id"]
    assert meta.preview(matters, "Client", type=TEXT)["alsoDeleted"] == [back]
    meta.change(matters, "Client", type=TEXT)
    meta.api.write(clients.alter(ana, Name="Someone else"))
    assert meta.api.records(matters)[first] == {"Client": "Ruiz, Ana", "Loud": "RUIZ, ANA"}
    assert list(meta.describe(clients)) == ["Name"]


def test_an_edit_made_while_the_cells_are_converted_is_converted_too(stack, meta, monkeypatch):
    table = meta.table(Due=TEXT)
    edited, _ = meta.fill(table, {"Due": "1/2/2027"}, {"Due": "1/3/2027"})
    send = TypeChange.send

    def after_a_colleague(*args):
        meta.api.write(table.alter(edited, Due="March 4, 2027"), table.insert(Due="5/6/27"))
        send(*args)

    monkeypatch.setattr(TypeChange, "send", after_a_colleague)
    author = Author.service(stack.backend, meta.base, "test")
    changes.update_field(
        stack.backend, author, table.id, table.fields["Due"], FieldPatch(type="date")
    )
    assert meta.column(table, "Due") == ["2027-03-04", "2027-01-03", "2027-05-06"]


def test_an_offline_edit_to_a_deleted_or_retyped_field_is_applied_or_refused_with_a_reason(
    shared_firm, meta
):
    select = ("singleSelect", choices("Filed"))
    table = meta.table(Gone=TEXT, Count=TEXT, Stage=select, Tag=select)
    [record], before = meta.fill(table, {}), meta.describe(table)

    def offline(name, value=None):
        field = before[name]
        stored = value or field["options"]["choices"][0]["id"]
        return table.mutation("ALT", record, {name: stored}, types={field["id"]: field["type"]})

    outbox = [
        offline("Gone", "x"),
        offline("Count", "12"),
        offline("Count", "a dozen"),
        offline("Stage"),
        offline("Tag"),
    ]
    meta.api.ok("DELETE", meta.field(table, "Gone"))
    for name, type in {"Count": "number", "Stage": TEXT, "Tag": "multipleSelects"}.items():
        meta.change(table, name, type=type)

    assert [x.get("error", {}).get("message") for x in shared_firm.staff.api.push(*outbox)] == [
        "The field “Gone” has been deleted.",
        None,
        "The type of “Count” was changed after this edit was made.",
        "The type of “Stage” was changed after this edit was made.",
        None,
    ]
    assert meta.api.records(table)[record] == {"Count": 12, "Tag": ["Filed"]}
