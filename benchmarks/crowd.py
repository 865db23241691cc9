"""300 waiting devices, 30 of them editing once a second. On loopback, and for a fixed time."""

import asyncio
import time
from typing import Any

import aiohttp

from benchmarks.report import Samples
from tests.support.firm import Firm, Table

DEVICES = 300
EDITORS = 30
SECONDS = 30
_DRAIN_SECONDS = 120


class _Crowd:
    def __init__(self, web: aiohttp.ClientSession, table: Table) -> None:
        self.web, self.table = web, table
        self.found = Samples()
        self.typed: dict[str, float] = {}
        self.received: list[set[str]] = [set() for _ in range(DEVICES)]

    async def _ask(self, method: str, path: str, cookie: str, **options: Any) -> Any:
        async with self.web.request(method, path, headers={"Cookie": cookie}, **options) as reply:
            assert reply.ok, await reply.text()
            return await reply.json()

    async def wait(self, cookie: str, cursor: str, received: set[str]) -> None:
        while True:
            query = {"cursor": cursor, "wait": "25"}
            page = await self._ask("GET", "/api/sync/pull", cookie, params=query)
            cursor = page["cursor"]
            for id in (id for block in page["records"] for id in block["ids"]):
                received.add(id)
                self.found["delivery"].append((time.perf_counter() - self.typed[id]) * 1000)

    async def edit(self, cookie: str, start: float) -> None:
        """As a device does: what was typed during one push goes in the next."""
        due = [start + second for second in range(SECONDS)]
        while due:
            await asyncio.sleep(due[0] - time.perf_counter())
            batch: list[dict[str, Any]] = []
            while due and (not batch or due[0] <= time.perf_counter()):
                batch.append(self.table.insert(Name="typed"))
                self.typed[batch[-1]["recordId"]] = due.pop(0)
            sent = time.perf_counter()
            reply = await self._ask("POST", "/api/sync/push", cookie, json={"mutations": batch})
            assert {result["status"] for result in reply["results"]} == {"applied"}
            self.found["push"].append((time.perf_counter() - sent) * 1000)


def measure(firm: Firm) -> Samples:
    """Raises on any error, and if any device misses any edit."""
    people = [getattr(firm, f"staff{number}") for number in range(EDITORS)]
    table = firm.cases
    cookies = ["; ".join(f"{k}={v}" for k, v in each.api.cookies.items()) for each in people]
    cursors = [each.api.pull_all()["cursor"] for each in people]
    busy = "SELECT count(*) FROM pg_stat_activity WHERE datname = 'amino' AND state <> 'idle'"

    async def run() -> Samples:
        unlimited = aiohttp.TCPConnector(limit=0)
        async with (
            aiohttp.ClientSession(firm.stack.url, connector=unlimited) as web,
            asyncio.timeout(SECONDS + _DRAIN_SECONDS),
            asyncio.TaskGroup() as tasks,
        ):
            crowd = _Crowd(web, table)
            waiting = [
                tasks.create_task(
                    crowd.wait(cookies[at % EDITORS], cursors[at % EDITORS], received)
                )
                for at, received in enumerate(crowd.received)
            ]
            await asyncio.sleep(8)
            # Less the query that asks.
            crowd.found["connections in use"].append(firm.stack.sql(busy)[0][0] - 1)
            start = time.perf_counter()
            await asyncio.gather(
                *(crowd.edit(c, start + at / EDITORS) for at, c in enumerate(cookies))
            )
            while any(len(received) < EDITORS * SECONDS for received in crowd.received):
                await asyncio.sleep(0.1)
            for task in waiting:
                task.cancel()
        return crowd.found

    return asyncio.run(run())
