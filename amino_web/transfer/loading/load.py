"""Carries out a plan. Every id comes from the import's own, so a second run adds nothing twice."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from amino_web.backend import Backend
from amino_web.db import activity
from amino_web.log import writer
from amino_web.log.writer import Author, Outcome
from amino_web.model.errors import Refusal
from amino_web.model.schema import LIST_TYPES, TableInfo
from amino_web.model.shapes import Json
from amino_web.tables.creation import create_table
from amino_web.transfer.growing import grow
from amino_web.transfer.loading import journal
from amino_web.transfer.loading.plan import Order, Plan
from amino_web.transfer.loading.targets import Target
from amino_web.transfer.reading.fits import is_unticked
from amino_web.transfer.reading.wording import name_rows

Changes = list[tuple[int, Json]]  # each with its row's position
_BATCH = 2_000
_INTERRUPTED = "Import the same files again to go on; nothing will be added twice."


def source_name(order: Order) -> str:
    """What the history says of the records that an import wrote."""
    return f"Import of {', '.join(source.name for source in order.sources)}"[:300]


def begin(backend: Backend, author: Author, plan: Plan) -> None:
    if questions := plan.reading.questions:
        raise Refusal("UNSETTLED_COLUMN", f"Nothing was imported. {' '.join(questions)}")
    files = [source.name for source in plan.order.sources]
    report = {"v": 1, "tables": [each.summary() for each in plan.targets], "warnings": []}
    with backend.db.tenant(author.org) as tx:
        journal.start(tx, plan.id, plan.order.fingerprint(), files, author.origin.sender, report)
        activity.record(tx, "import.started", author.origin.sender, plan.id)


def load(
    backend: Backend, author: Author, plan: Plan, progress: Callable[[int], None] = lambda _: None
) -> None:
    """Follows `begin`. `progress` is told how many more rows are done."""
    try:
        _Load(backend, author, plan, progress).run()
    except BaseException as error:
        cause = error.message if isinstance(error, Refusal) else "The import was interrupted."
        with suppress(Refusal), backend.db.tenant(author.org) as tx:
            journal.finish(tx, plan.id, "interrupted", {"error": f"{cause} {_INTERRUPTED}"})
        if isinstance(error, Refusal) and error.status >= 500:
            raise Refusal(error.type, f"{cause} {_INTERRUPTED}", error.status) from error
        raise


class _Load:
    def __init__(
        self, backend: Backend, author: Author, plan: Plan, progress: Callable[[int], None]
    ) -> None:
        self._backend, self._author, self._plan, self._progress = backend, author, plan, progress
        self._done = 0
        self._refused: dict[tuple[str, str], list[int]] = {}

    def run(self) -> None:
        plan = self._plan
        for target in plan.targets:
            self._shape(target)
        counts = {target.id: self._fill(target) for target in plan.targets}
        for target in plan.targets:
            links = list(self._links_from_the_other_side(target))
            outcomes = writer.write(self._backend, self._author, [link for _, link in links])
            self._count(target, links, outcomes)
        refused = [
            f"{table}: Not imported: {name_rows(rows)}. {cause}"
            for (table, cause), rows in self._refused.items()
        ]
        with self._backend.db.tenant(self._author.org) as tx:
            # As the first run saw them: a later one finds the new fields already there.
            tables = journal.find(tx, plan.id).report["tables"]
            counted = [table | counts.get(table["id"], {}) for table in tables]
            news = {"tables": counted, "warnings": plan.warnings + refused, "error": None}
            journal.finish(tx, plan.id, "done", news)

    def _shape(self, target: Target) -> None:
        fields = target.changed_fields
        if target.room:
            grow(self._backend, self._author, target.id, fields)
            return
        naming = (each for each in fields if each.type not in {*LIST_TYPES, "checkbox"})
        info = TableInfo(name=target.table.name, primary_field_id=next(naming, fields[0]).id)
        create_table(self._backend, self._author.org, target.id, info, fields)

    def _fill(self, target: Target) -> Json:
        counts: Counter[str] = Counter()
        everything = range(len(target.record_ids))
        spans = [everything[start : start + _BATCH] for start in everything[::_BATCH]]
        under_way: deque[Changes] = deque()

        def batch(positions: range) -> list[Json]:
            under_way.append(
                [(p, change) for p in positions if (change := self._change(target, p))]
            )
            return [change for _, change in under_way[-1]]

        written = writer.write_in_bulk(self._backend, self._author, target.id, map(batch, spans))
        with closing(written):  # so that nothing is still being sent after an interruption
            for positions, outcomes in zip(spans, written, strict=True):
                counts += self._count(target, under_way.popleft(), outcomes)
                self._done += len(positions)
                with self._backend.db.tenant(self._author.org) as tx:
                    journal.advance(tx, self._plan.id, self._done)
                self._progress(len(positions))
        left_out = target.record_ids.count(None) + counts["rejected"]
        return {
            "added": counts["INS"],
            "updated": counts["ALT"],
            "unchanged": len(target.record_ids) - counts["INS"] - counts["ALT"] - left_out,
            "leftOut": left_out,
        }

    def _change(self, target: Target, position: int) -> Json | None:
        """An empty cell never clears a value; only a box that the file says is unticked does."""
        if not (record_id := target.record_ids[position]):
            return None
        cells, before = self._plan.cells[target], target.matched.get(record_id)
        fields = {}
        for column, field in target.fields.items():
            if not field.is_stored:
                continue
            cell = cells[field.id][position] or None
            given = cell or (field.type == "checkbox" and is_unticked(column.cells[position]))
            # The key matches in any letter case, and keeps the table's spelling.
            if before and field.id == target.key_id:
                continue
            if given and cell != (before.cells.get(field.id) if before else None):
                fields[field.id] = cell
        if before and not fields:
            return None
        return {
            "id": f"{self._plan.id}:{target.table.row_numbers[position]}",
            "tableId": target.id,
            "recordId": record_id,
            "op": "ALT" if before else "INS",
            "fields": fields,
            "baseVersion": before.version if before else None,
        }

    def _links_from_the_other_side(self, target: Target) -> Iterator[tuple[int, Json]]:
        for field in target.fields.values():
            cells = () if field.is_stored else self._plan.cells[target].get(field.id, ())
            for position, others in enumerate(cells):
                record_id, row = target.record_ids[position], target.table.row_numbers[position]
                for other in others if record_id else ():
                    link = {
                        "id": f"{self._plan.id}:{row}:{field.id}:{other}",
                        "tableId": field.options["linkedTableId"],
                        "recordId": other,
                        "op": "ADD",
                        "fields": {field.options["inverseLinkFieldId"]: [record_id]},
                    }
                    yield position, link

    def _count(self, target: Target, changes: Changes, outcomes: list[Outcome]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for (position, change), outcome in zip(changes, outcomes, strict=True):
            counts["rejected" if outcome.refusal else change["op"]] += 1
            if outcome.refusal:
                rows = self._refused.setdefault((target.table.name, outcome.refusal.message), [])
                rows.append(target.table.row_numbers[position])
        return counts
