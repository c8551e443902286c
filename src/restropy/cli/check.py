"""restropy check: every problem at once, or else what a run would do."""

from argparse import Namespace
from collections import Counter

from restropy.common.errors import listed
from restropy.common.facts import GROUPS
from restropy.planning.plan import make_plan
from restropy.settings.config import load_config


def check(options: Namespace) -> None:
    plan = make_plan(load_config([options.config]), remember_headers=False)
    for name, planned in plan.studies.items():
        facts, entries = planned.facts, plan.rosters[planned.study.cohort].entries
        sizes = Counter(entry.person.group for entry in entries)
        groups = ", ".join(f"{sizes[group]} {group}s ({facts.labels[group]})" for group in GROUPS)
        labels = entries[0].header.labels
        print(f"{name}: {planned.study.protocol.title} on {groups}{', simulated' * facts.simulated}")
        print(
            f"  {len(labels)} {facts.sensor_type.upper()} sensors in {entries[0].person.subject}: {listed(labels, 24)}"
        )
        print(f"  analysed at {facts.rate:g} Hz, in epochs of {facts.samples} samples")
        for kind, messages in (("guess", facts.guesses), ("warning", facts.warnings)):
            print("".join(f"  {kind}: {message}\n" for message in messages), end="")
    print(f"No problems. Next: restropy run {options.config}")
