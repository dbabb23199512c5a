"""What the tests with real processes do through the API."""

import psutil

from tests.live import wait_for
from tests.support import two_causes

RISK = 1 - 0.999**2  # of two causes that are both rated “moderate”


class Study:
    """A study with two questions, one expert and an open round."""

    def __init__(self, site, **model):
        self.site, self.token = site, site.token()
        self.id = self.call("studies/", {"name": "Yard"})["id"]
        self.analysis = self.add("fault-tree", two_causes(**model))
        self.call("experts/", {"study": self.id, "email": "expert@example.org"})
        self.call("rounds/", {"study": self.id})
        (self.invitation,) = self.call(f"invitations/?study={self.id}")["results"]
        self.link = self.invitation["link"].split("/")[-2]

    def call(self, *arguments):
        return self.site.call(self.token, *arguments)

    def add(self, kind, model):
        return self.call("analyses/", {"study": self.id, "kind": kind, "name": kind, "model": model})["id"]

    def answer(self):
        for question in self.site.call(self.link, "respond/")["questions"]:
            self.site.call(self.link, "respond/answers/", {"question": question["id"], "value": "M"})
        self.site.call(self.link, "respond/submit/", {})

    def answers(self):
        return [each["value"] for each in self.site.call(self.link, "respond/")["answers"]]

    def runs(self, analysis=None):
        return self.call(f"runs/?analysis={analysis or self.analysis}")["results"]

    def start(self, analysis):
        return self.call(f"analyses/{analysis}/runs/", {})["id"]

    def under_way(self, run):
        wait_for(lambda: self.call(f"runs/{run}/")["status"] == "running", 90)

    def result(self, run=None, seconds=60):
        """Of the analysis's only run, unless another is named."""
        if run is None:
            (run,) = (each["id"] for each in self.runs())
        ended = self.site.ended(self.token, run, seconds, every=0.3)
        assert ended["status"] == "succeeded", ended["error"]
        return ended["result"]


def slow_tree():
    """Takes some seconds, with 1 − 0.999³⁰⁰ as its probability."""
    events = {f"X{n}": {"probability": "uniform(0, 0.002)"} for n in range(300)}
    gates = {"T": {"type": "or", "inputs": list(events)}}
    return {"top": "T", "gates": gates, "events": events, "samples": 1_000_000, "thorough": True}


def family(pid):
    return [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
