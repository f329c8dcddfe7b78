"""The API over a real database, with the worker's steps taken by the test so that their order is known."""

import numpy as np
import pandas as pd

from dutycast.jobs import tasks
from dutycast.workflows.outlook_tick import tend_outlooks

NAMES = ["duty", "prices", "sales"]
QUICK = {"model": {"family": "dVAR", "lags": 1}, "draws": 200, "replications": 0}
REQUEST = {"series": [{"name": name, "seasonal": "none"} for name in NAMES], **QUICK}


def months(until, names=NAMES):
    """Random walks from January 2010. A later `until` only adds to them."""
    steps = np.random.default_rng(0).normal(0.003, 0.03, (240, len(names)))
    index = pd.period_range("2010-01", periods=240, freq="M", name="month")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), index, names).round(2).loc[:until]


class Desk:
    def __init__(self, api, database):
        self.api, self.database = api, database

    def send(self, method, path, body=None):
        reply = self.api.request(method, path, json=body)
        assert reply.is_success, reply.text
        return reply.json() if reply.content else None

    def get(self, path):
        return self.send("GET", path)

    def upload(self, frame):
        reply = self.api.post("/imports", files={"file": ("data.csv", frame.to_csv())})
        assert reply.status_code == 201, reply.text
        return {each["name"]: each["id"] for each in reply.json()["series"]}

    def create(self, request=REQUEST, name="Duty"):
        """The new outlook's path, with its first run finished."""
        path = f"/outlooks/{self.send('POST', '/outlooks', {'name': name, 'request': request})['id']}"
        self.work()
        return path

    def tick(self):
        tend_outlooks(self.database)

    def work(self):
        self.tick()
        while queued := self.get("/runs?status=queued")["items"]:
            tasks.run(self.database, lambda: False, queued[-1]["id"])
            self.tick()

    def runs(self, path):
        """Oldest first."""
        return self.get(f"{path}/runs")["items"][::-1]

    def notices(self):
        return self.get("/notices")["items"]
