"""Plan one study: check it against its cohort's headers, and work out its rate, epochs and tasks."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from restropy.common.channels import find_channel
from restropy.common.errors import InputError, listed, suggest
from restropy.common.facts import GROUPS, Enrolment, Facts, Member
from restropy.common.files import digest
from restropy.common.tasks import Decision
from restropy.common.text import folded
from restropy.epochs.reviews import read_reviews
from restropy.ingest.participants import match_ids
from restropy.planning import checks
from restropy.planning.roster import Roster
from restropy.planning.trees import measuring_recipes, signal_settings, subject_tree
from restropy.planning.variants import MOST_VARIANTS, variants_of
from restropy.preprocess.rates import epoch_samples, reached_rate, target_rate
from restropy.published.numbers import Printed, printed_numbers
from restropy.regions.layout import read_regions
from restropy.settings.cohort import Cohort
from restropy.settings.config import Study
from restropy.settings.protocol import Protocol
from restropy.statistics.details import Details

REVIEWS = Path("reviews")
PAPERS_MAINS = 50


@dataclass
class StudyPlan:
    study: Study
    facts: Facts
    enrolment: Enrolment
    details: Details
    regions: dict[str, str] | None
    printed: list[Printed]
    variants: list[tuple[dict[str, Any], bool, Enrolment]] = field(default_factory=list)

    def enrolments(self) -> list[Enrolment]:
        return [self.enrolment, *(variant for *_, variant in self.variants)]

    @cached_property
    def store_key(self) -> str:
        """Names all that the study needs from the store. A measuring's key holds those of the stages before it."""
        selections = [s for each in self.enrolments() for member in each.members for _, s in member.task.selections()]
        return digest(self.facts.study, [(s.page_name, [m.key for m in s.measurings]) for s in selections])


def plan_study(name: str, study: Study, cohort: Cohort, roster: Roster, problems: list[str]) -> StudyPlan | None:
    """The plan, or None after adding everything that is wrong to `problems`."""
    protocol, place = study.protocol, f"studies.{name}"
    found = list(checks.protocol_problems(place, protocol))
    people = roster.people if roster.problems else [entry.person for entry in roster.entries]
    details = {person.subject: person.details for person in people}
    found += checks.detail_problems(place, protocol, study.original, details)
    pages = page_names(roster, cohort.blind_ids)
    regions, printed, reviews = None, [], {}
    try:
        regions = read_regions(Path(protocol.regions).expanduser()) if protocol.regions else None
        printed = printed_numbers(protocol.paper)
        reviews = _reviews(name, protocol, roster, found)
    except InputError as error:
        found.append(str(error))
    if not roster.entries:
        problems += [*found, *checks.group_problems(place, roster, {})]
        return None

    rate, samples = analysis_grid(protocol, study.original, roster)
    too_short = checks.epochs_that_fit(roster, protocol, max(samples, 1) / rate)
    found += checks.signal_problems(place, protocol, roster, rate, samples)
    found += checks.group_problems(place, roster, too_short)
    found += checks.region_problems(place, protocol, roster, regions)
    variants = [] if found else variants_of(protocol)
    if len(variants) > MOST_VARIANTS:
        found.append(f"{place}.robustness gives more than {MOST_VARIANTS} combinations. List fewer values.")
    for *_, variant in variants:
        found += checks.signal_problems(
            f"{place}.robustness", variant, roster, *analysis_grid(variant, study.original, roster)
        )
    mains, stated = _mains(cohort, roster)
    if protocol.notch and len(stated) > 1:
        found.append(
            f"{place}: the recordings state different mains frequencies ({listed(stated)}). Set the cohort's 'mains'."
        )
    problems += found
    if found or roster.problems:
        return None

    notch = mains if protocol.notch and mains < max(entry.header.rate for entry in roster.entries) / 2 else None

    def enrolment(settings: Protocol, is_own: bool) -> Enrolment:
        rates, length = (
            {entry.header.rate for entry in roster.entries},
            analysis_grid(settings, study.original, roster)[1],
        )
        filtering, selecting = signal_settings(settings, rates, length, cohort.reference, notch)
        recipes, reading, members = measuring_recipes(settings, with_slowing=is_own), cohort.reading(), []
        for entry in roster.entries:
            subject, files = entry.person.subject, list(map(str, entry.paths))
            review, page = reviews.get(subject, []), pages[subject] if is_own else None
            task = subject_tree(files, entry.header.stamp, reading, filtering, selecting, review, page, recipes)
            members.append(Member(subject=subject, group=entry.person.group or "", task=task))
        return Enrolment(
            study=name,
            members=members,
            excluded=roster.excluded,
            measures=settings.measures,
            drop_channels=settings.drop_channels,
            drop_outer_ring=settings.drop_outer_ring,
            min_epochs=settings.epochs.min_epochs if settings.epochs.reject else 1,
            min_channels=settings.epochs.min_channels,
            stop_on_bad_recording=cohort.on_bad_recording == "stop",
            assumed_mains=None if stated else notch,
        )

    guesses = checks.guesses_of(cohort, roster)
    guesses += (
        [f"Nothing states the mains frequency, so {mains} Hz is notched. Set 'mains' for another."]
        if notch and not stated
        else []
    )
    warnings = [*roster.warnings, *checks.study_warnings(protocol, roster, details, rate, regions)]
    warnings += [f"Too short for enough epochs, and left out: {listed(too_short)}."] if too_short else []
    facts = Facts(
        study=name,
        cohort=study.cohort,
        protocol_name=study.protocol_name,
        simulated=any(entry.header.simulated for entry in roster.entries),
        sensor_type=roster.entries[0].header.sensor_type,
        rate=rate,
        samples=samples,
        reference=cohort.reference,
        notch=notch,
        diagnosis=cohort.diagnosis,
        labels={group: ", ".join(getattr(cohort.groups, group)) if cohort.groups else group for group in GROUPS},
        cohort_settings=cohort.model_dump(mode="json"),
        overrides=_differences(study.original.model_dump(mode="json"), protocol.model_dump(mode="json")),
        warnings=warnings,
        guesses=guesses,
        reviewed=sum(map(len, reviews.values())),
    )
    others = [(shown, is_own, enrolment(variant, False)) for shown, is_own, variant in variants]
    return StudyPlan(study, facts, enrolment(protocol, True), details, regions, printed, others)


def analysis_grid(protocol: Protocol, original: Protocol, roster: Roster) -> tuple[float, int]:
    """The analysis rate, and the samples in an epoch."""
    recorded = {entry.header.rate for entry in roster.entries}
    rate = min(reached_rate(each, target_rate(protocol.rate, recorded)) for each in recorded)
    return rate, epoch_samples(protocol.epochs.seconds, protocol.epochs.samples, original.rate, rate)


def _mains(cohort: Cohort, roster: Roster) -> tuple[float, list[float]]:
    """The frequency to notch, and all that are stated."""
    stated = [cohort.mains] if cohort.mains else sorted({e.header.mains for e in roster.entries if e.header.mains})
    return stated[0] if stated else PAPERS_MAINS, stated


def _differences(before: dict[str, Any], after: dict[str, Any], prefix: str = "") -> list[str]:
    found = []
    for key, value in after.items():
        if isinstance(value, dict) and isinstance(before.get(key), dict):
            found += _differences(before[key], value, f"{prefix}{key}.")
        elif value != before.get(key):
            is_simple = not (isinstance(value, list) and any(isinstance(entry, dict) for entry in value))
            found.append(
                f"{prefix}{key}: {value} in place of {before.get(key)}".replace("'", "")
                if is_simple
                else f"{prefix}{key}"
            )
    return found


def page_code(subject: str) -> str:
    return f"case-{digest(subject)[:8]}"


def page_names(roster: Roster, blind_ids: bool | None) -> dict[str, str]:
    """What each review page calls its subject: the ID, or a code where IDs such as AD01 and HC01 would unblind."""
    people = [entry.person for entry in roster.entries]
    if blind_ids is None:
        stems = [Counter(re.sub(r"\d+", "", folded(p.subject)) for p in people if p.group == group) for group in GROUPS]
        words = {folded(person.label) for person in people} | set(GROUPS)
        is_labelled = any(words & set(re.findall(r"[^\W\d_]+", folded(person.subject))) for person in people)
        blind_ids = is_labelled or (
            not stems[0].keys() & stems[1].keys() and all(max(s.values(), default=0) > 1 for s in stems)
        )
    return {person.subject: page_code(person.subject) if blind_ids else person.subject for person in people}


def _reviews(study: str, protocol: Protocol, roster: Roster, problems: list[str]) -> dict[str, list[Decision]]:
    location = Path(protocol.epochs.review).expanduser() if protocol.epochs.review else REVIEWS / study
    if not protocol.epochs.review and not location.exists():
        return {}
    decisions = read_reviews(location)
    entries = {entry.person.subject: entry for entry in roster.entries}
    everyone = {*entries, *(person.subject for person in roster.people), *(subject for subject, _ in roster.excluded)}
    owners = {page_code(subject): subject for subject in everyone} | match_ids(decisions, everyone)
    reviews: dict[str, list[Decision]] = {}
    for name, rows in decisions.items():
        if name not in owners and everyone:
            problems.append(
                f"{rows[0].origin}: '{name}' is not in the cohort. Correct or remove the row. {suggest(name, everyone)}"
            )
        elif entry := entries.get(owners.get(name, "")):
            labels = entry.header.labels
            for row in rows:
                if row.channel == "all" or find_channel(row.channel, labels) is not None:
                    reviews.setdefault(entry.person.subject, []).append(row)
                elif find_channel(row.channel, list(entry.header.left_out)) is None:
                    problems.append(
                        f"{row.origin}: {name} has no channel '{row.channel}'. {suggest(row.channel, labels)}"
                    )
    return reviews
