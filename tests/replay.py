"""Run a recorded job's script with a stand-in for Snakemake, which would lend the job its own packages."""

import json
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace


class Named(list):
    def __init__(self, values, names):
        super().__init__(values)
        self.__dict__.update(names)

    def __getitem__(self, key):
        return getattr(self, key) if isinstance(key, str) else super().__getitem__(key)

    def items(self):
        return self.__dict__.items()


job = json.load(sys.stdin)
lists = {name: Named(*job.pop(name)) for name in ("input", "output", "log", "wildcards")}
for path in (*lists["output"], *lists["log"]):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
params = SimpleNamespace(given=SimpleNamespace(**job.pop("given")))
runpy.run_path(job.pop("script"), {"snakemake": SimpleNamespace(**job, **lists, params=params)})
