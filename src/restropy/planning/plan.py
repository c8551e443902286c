"""The whole run: every study checked, and every cohort's subjects dealt into batches."""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from restropy.classification.model_file import (
    measure_definition,
    mismatches,
    not_comparable,
    read_model,
    signal_conditions,
)
from restropy.common.errors import InputError, all_problems
from restropy.common.files import digest
from restropy.common.store import WORK
from restropy.common.tasks import SubjectTask
from restropy.ingest.headers import HeaderCache
from restropy.planning import checks
from restropy.planning.code import code_digest
from restropy.planning.roster import Roster, enrol
from restropy.planning.study import StudyPlan, plan_study
from restropy.planning.trees import merge_trees
from restropy.settings.config import Config

# Long enough to pay for starting a job, and short enough to keep all cores busy and few signals on disk.
VALUES_PER_BATCH = 250_000_000
FEWEST_TO_SPLIT = 12


@dataclass(frozen=True)
class Batch:
    tasks: list[SubjectTask]
    values: list[int]
    """Channels × samples of each recording."""


@dataclass(frozen=True)
class Plan:
    config: Config
    rosters: dict[str, Roster]
    studies: dict[str, StudyPlan]
    batches: dict[str, dict[str, Batch]]
    """By cohort, then by name."""


def make_plan(config: Config, remember_headers: bool = True) -> Plan:
    """Raises one InputError with every problem that headers and tables can show."""
    problems, rosters, studies = list(config.problems), {}, {}
    used = [study.cohort for study in config.studies.values()]
    for name in dict.fromkeys(
        [*used, *(name for name, c in config.cohorts.items() if config.problems and c.recordings)]
    ):
        cache = HeaderCache(WORK / name / "headers.json" if remember_headers else None, code_digest("ingest"))
        rosters[name] = enrol(name, config.cohorts[name], cache)
        cache.save()
        problems += [*rosters[name].problems, *checks.sensor_problems(name, config.cohorts[name], rosters[name])]
    for name, study in config.studies.items():
        if planned := plan_study(name, study, config.cohorts[study.cohort], rosters[study.cohort], problems):
            studies[name] = planned
    for planned in studies.values():
        problems += _model_problems(planned, studies, config)
    if problems:
        raise all_problems(problems)
    batches = {
        name: _batches(roster, [s for s in studies.values() if s.study.cohort == name], config.subjects_per_job)
        for name, roster in rosters.items()
    }
    return Plan(config, rosters, studies, batches)


def _model_problems(planned: StudyPlan, studies: dict[str, StudyPlan], config: Config) -> list[str]:
    problems, facts, protocol = [], planned.facts, planned.study.protocol
    for source in protocol.score_models:
        if other := studies.get(source):
            theirs = other.study.protocol
            measures = [measure for classifier in theirs.classifiers for measure in theirs.tested(classifier.measures)]
            signal, definitions = (
                signal_conditions(other.facts, theirs),
                {m: measure_definition(m, theirs) for m in measures},
            )
        elif source in config.studies:
            continue  # that study has problems of its own, which are listed
        else:
            try:
                model = read_model(Path(source).expanduser())
            except InputError as error:
                problems.append(f"studies.{facts.study}.score_models names neither a study nor a model: {error}")
                continue
            signal, definitions = model.signal, {feature.measure: feature.definition for feature in model.features}
        if differences := mismatches(signal, definitions, facts, protocol):
            problems.append(not_comparable(source, facts.study, differences))
    return problems


def _batches(roster: Roster, studies: list[StudyPlan], subjects_per_job: int) -> dict[str, Batch]:
    """A subject's batch follows from its ID, and the count moves in steps, so that a newcomer disturbs one batch."""
    # Each study's own selection comes before any variant's, since only it has a review page.
    enrolments = [study.enrolment for study in studies] + [each for study in studies for each in study.enrolments()[1:]]
    trees = defaultdict(list)
    for member in (member for enrolment in enrolments for member in enrolment.members):
        trees[member.subject].append(member.task)
    n, values = len(roster.entries), sum(entry.header.n_values for entry in roster.entries)
    # The second limit keeps a large cohort to a few hundred cluster jobs.
    needed = max(n / subjects_per_job, min(values / VALUES_PER_BATCH, 8 + n / 16), 2 if n >= FEWEST_TO_SPLIT else 1)
    count = min(start * 2 ** max(math.ceil(math.log2(needed / start)), 0) for start in (1, 3))
    batches: dict[str, Batch] = {}
    for entry in roster.entries:
        batch = batches.setdefault(f"{int(digest(entry.person.subject), 16) % count + 1}of{count}", Batch([], []))
        batch.tasks.extend(merge_trees(trees[entry.person.subject]))
        batch.values.append(entry.header.n_values)
    return dict(sorted(batches.items()))
