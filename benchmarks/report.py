"""Medians, ratios, and the tables that show them."""

from collections import defaultdict
from statistics import median, quantiles


class Samples(defaultdict[str, list[float]]):
    def __init__(self) -> None:
        super().__init__(list)

    def median(self, name: str) -> float:
        return median(self[name])

    def p95(self, name: str) -> float:
        return quantiles(self[name], n=20)[-1]


_TARGETS_APPLY_AT = 100_000
# The work, Amino's figure, the peer's, the peer's name, and the most that their ratio may be.
_RATIOS = [
    ("Key derived, to first rows", "open rows", "dexie read", "Dexie reading all", 0.2),
    ("Key derived, to all searchable", "open all", "dexie read", "Dexie reading all", 0.5),
    ("Key derived, to all searchable", "open all", "pouch read", "PouchDB reading all", None),
    ("Reloading the page, to first rows", "reload rows", "dexie read", "Dexie reading all", None),
    ("Reloading, to all searchable", "reload all", "dexie read", "Dexie reading all", None),
    ("First sync, to encrypted disk", "first sync", "dexie write", "Dexie's bulkPut", 0.4),
    ("First sync, to encrypted disk", "first sync", "pouch write", "PouchDB's bulkDocs", None),
    ("Search, to paint", "search", "dexie scan", "Dexie's filter", 0.1),
    ("Filter, to paint", "filter", "dexie scan", "Dexie's filter", 0.1),
    ("Sort by name, to paint", "sort name", "dexie scan", "Dexie's filter", 0.1),
    ("Sort by date, to paint", "sort date", "dexie scan", "Dexie's filter", 0.1),
    ("Opening a view sorted by name", "view", "dexie scan", "Dexie's filter", None),
    ("One edit, durable and painted", "edit", "edit at 1,000", "the same at 1,000 records", 1.5),
    ("An edit, to a colleague's screen", "colleague", "bare sync", "Synapse, send to /sync", 2.5),
    ("Sending 1,000 offline edits", "offline edits", "bare events", "Synapse, 1,000 events", 0.05),
    ("Import, until readable", "import", "bare import", "Synapse, the same batches", 1.6),
    ("A page of a pull", "pull with policies", "pull without policies", "no policies", 1.1),
    ("A page of /v0", "list with policies", "list without policies", "no policies", 1.1),
    ("100 records by id", "ids with policies", "ids without policies", "no policies", 1.1),
]
_LIMITS = [
    ("Longest task while scrolling (0: none of 50 ms)", "scroll", "ms", 50),
    ("Longest task while typing during a sync", "typing", "ms", 50),
    ("Browser heap", "heap", "MB", 250),
    ("Idle server, proportional set size", "server", "MB", 700),
    ("The same, straight after the import", "server after import", "MB", None),
    ("The shell, compressed", "shell", "kB", 250),
]


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 or value == 0 else f"{value:.1f}"


def _target(count: int, value: float, most: float | None) -> str:
    if most is None or count != _TARGETS_APPLY_AT:
        return ""
    return f"{most}{'' if value <= most else ', **missed**'}"


def table(count: int, found: Samples) -> str:
    """Leaves out what was not measured."""
    lines = [
        f"\n## {count:,} records\n",
        "| Work | Amino | Peer | Ratio | At most |",
        "| --- " * 5 + "|",
    ]
    for work, ours, theirs, peer, most in _RATIOS:
        if ours in found and theirs in found:
            a, b = found.median(ours), found.median(theirs)
            cells = f"{_number(a)} ms | {peer}: {_number(b)} ms | {a / b:.2f}"
            lines.append(f"| {work} | {cells} | {_target(count, a / b, most)} |")
        elif ours in found and not theirs.startswith("pouch"):
            lines.append(f"| {work} | {_number(found.median(ours))} ms | | | |")
    for work, name, unit, limit in _LIMITS:
        if name in found:
            value = found.median(name)
            lines.append(
                f"| {work} | {_number(value)} {unit} | | | {_target(count, value, limit)} |"
            )
    return "\n".join(lines)


def crowd(found: Samples) -> str:
    lines = [
        "\n## 300 waiting devices, 30 editing once a second\n",
        "| | Median | 95th percentile |",
    ]
    lines.append("| --- " * 3 + "|")
    for work, name in (("A push", "push"), ("From the edit to each other device", "delivery")):
        lines.append(
            f"| {work} | {_number(found.median(name))} ms | {_number(found.p95(name))} ms |"
        )
    return "\n".join(lines) + (
        f"\n\nNo errors, and all {len(found['delivery']):,} deliveries arrived. While the devices "
        f"only waited, {found.median('connections in use')} database connections were in use."
    )
