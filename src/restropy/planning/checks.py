"""Everything that can be found wrong with a study before a sample is read."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from restropy.common.channels import keyed_names, site_key
from restropy.common.errors import InputError, listed, suggest
from restropy.common.facts import FEWEST_PER_GROUP, GROUPS
from restropy.ingest.participants import find_detail
from restropy.ingest.positions import known_montage
from restropy.ingest.sensors import reasons_to_leave_out
from restropy.measures.catalogue import Measure, measure_named
from restropy.measures.spectral import BANDS
from restropy.planning.roster import Roster
from restropy.preprocess.rates import is_same_rate
from restropy.settings.cohort import Cohort
from restropy.settings.protocol import Protocol
from restropy.settings.signal import LONGEST_EPOCH
from restropy.statistics.details import Details, columns_of, is_numeric, unreadable_numbers, variable

FEWEST_BINS = 4


def known_measures(protocol: Protocol) -> dict[str, Measure]:
    measures = {}
    for name in protocol.measures:
        with suppress(InputError):
            measures[name] = measure_named(name)
    return measures


def protocol_problems(place: str, protocol: Protocol) -> Iterator[str]:
    """Settings that contradict each other."""
    lists = [classifier.measures for classifier in protocol.classifiers] + [protocol.measures, protocol.untested]
    for name in (
        name
        for names in [*lists, *(t.measures for t in protocol.tables), *(f.measures for f in protocol.figures)]
        for name in names or []
    ):
        try:
            measure_named(name)
        except InputError as error:
            yield f"{place}: {error}"
    if len(set(protocol.measures)) < len(protocol.measures) or not protocol.tested():
        yield f"{place}.measures must name each measure once, and at least one that is not in 'untested'."
    if any(first >= last for first, last in (protocol.parameters.mse.small, protocol.parameters.mse.large)):
        yield f"{place}.parameters.mse: a slope needs [first, last] with first < last."
    if protocol.stepwise.f_remove >= protocol.stepwise.f_enter:
        yield f"{place}.stepwise.f_remove must be below f_enter, or a feature would enter and leave for ever."
    if protocol.test == "mixed_anova" and protocol.sites != "regions":
        yield f"{place}: the mixed ANOVA compares regions. Set 'sites' to regions, or choose another test."
    if protocol.correction == "max_t" and protocol.permutations + 1 <= 1 / protocol.alpha:
        yield f"{place}: max_t cannot reach alpha with {protocol.permutations} permutations. Raise 'permutations'."
    for kind, items in (("tables", protocol.tables), ("figures", protocol.figures)):
        if len({item.number for item in items}) < len(items):
            yield f"{place}.{kind} has the same number twice. Give each its own."
    yield from _classifier_problems(place, protocol)


def _classifier_problems(place: str, protocol: Protocol) -> Iterator[str]:
    models: Counter[tuple[str, str]] = Counter()
    headlines = []
    for classifier in protocol.classifiers:
        sites, measures = classifier.sites or protocol.sites, protocol.tested(classifier.measures)
        if classifier.significant_only and sites != protocol.sites:
            yield f"{place}.classifiers: significant_only needs the sites that are tested, {protocol.sites}."
        if classifier.kind != "stepwise":
            models.update((measure, sites) for measure in measures)
            headlines += measures if sites == "global" and not classifier.significant_only else []
        if classifier.selecting_model:
            models[classifier.selecting_model, ""] += 1
            headlines.append(classifier.selecting_model)
    if twice := [name for (name, _), count in models.items() if count > 1]:
        yield (
            f"{place}.classifiers gives two models called {twice[0]}. Remove one, or give it another 'name' or 'sites'."
        )
    if protocol.headline and protocol.classifiers and protocol.headline not in headlines:
        yield (
            f"{place}.headline is '{protocol.headline}', which is no model with a nested score."
            f" {suggest(protocol.headline, headlines)}"
        )


def signal_problems(place: str, protocol: Protocol, roster: Roster, rate: float, samples: int) -> Iterator[str]:
    low, high = protocol.band
    if high >= rate / 2:
        slowest = min(roster.entries, key=lambda entry: entry.header.rate)
        cause = f"{slowest.person.subject}: {slowest.paths[0]} is sampled at {rate:g} Hz"
        yield (
            f"{cause if is_same_rate(slowest.header.rate, rate) else f'The analysis rate is {rate:g} Hz'}, so the band"
            f" {low:g}–{high:g} Hz reaches Nyquist ({rate / 2:g} Hz). Set {place}.band to [{low:g}, {int(0.47 * rate)}]"
            " or lower."
        )
    if samples > LONGEST_EPOCH:
        yield (
            f"{place}: an epoch would have {samples:,} samples, and the limit is {LONGEST_EPOCH:,}. Lower"
            " epochs.seconds."
        )
    sections = protocol.parameters.model_dump()
    fewest = FEWEST_BINS * rate / (2 * (high - low))
    for name, measure in known_measures(protocol).items():
        parameters = sections.get(measure.parameters, {})
        width = min(high, BANDS[measure.band][1]) - max(low, BANDS[measure.band][0]) if measure.band else high - low
        if width <= 0:
            yield f"{place}: {name} lies outside the band {low:g}–{high:g} Hz. Remove it, or widen the band."
        elif measure.of_spectrum:
            fewest = max(fewest, FEWEST_BINS * rate / (2 * width))
        else:
            m = sections["sampen"]["m"] if measure.scales else parameters.get("m", 0)
            fewest = max(fewest, (m + 2) * (measure.scales(**parameters) if measure.scales else 1))
    if samples < fewest:
        yield (
            f"{place}: epochs of {samples} samples are too short for its measures. Raise epochs.seconds above"
            f" {fewest / rate:.2g}."
        )


def epochs_that_fit(roster: Roster, protocol: Protocol, seconds: float) -> dict[str, int]:
    """For those whose recording is too short to stay in the study."""
    needed = protocol.epochs.min_epochs if protocol.epochs.reject else 1
    counts = {
        entry.person.subject: sum(
            int((length + 4) / entry.header.rate / seconds) for length in entry.header.stretch_lengths
        )
        for entry in roster.entries
    }
    return {subject: count for subject, count in counts.items() if count < needed}


def group_problems(place: str, roster: Roster, too_short: dict[str, int]) -> Iterator[str]:
    people = roster.people if roster.problems else [entry.person for entry in roster.entries]
    sizes = Counter(person.group for person in people if person.subject not in too_short)
    if (people and min(sizes[group] for group in GROUPS) < FEWEST_PER_GROUP) or (not people and not roster.problems):
        short = (
            f" Too short for enough epochs: {listed(too_short)}; lower epochs.seconds or epochs.min_epochs."
            if too_short
            else ""
        )
        lost = (
            f" Left out: {listed((f'{subject} ({why})' for subject, why in roster.excluded), 3)}."
            if roster.excluded
            else ""
        )
        yield (
            f"{place} has {sizes['patient']} patients and {sizes['control']} controls, and needs at least three in "
            f"each group.{short}{lost}"
        )


def sensor_problems(name: str, cohort: Cohort, roster: Roster) -> Iterator[str]:
    kinds = {entry.header.sensor_type: entry.person.subject for entry in roster.entries}
    if len(kinds) > 1:
        examples = listed(f"{kind} in {subject}" for kind, subject in kinds.items())
        yield f"Cohort {name} mixes sensor types ({examples}). Set cohorts.{name}.sensor_type."
    elif cohort.reference == "average" and set(kinds) - {"eeg"}:
        yield f"Cohort {name} is MEG, which has no reference. Remove cohorts.{name}.reference."
    labels = {label for entry in roster.entries for label in (*entry.header.labels, *entry.header.left_out)}
    keys = set(map(site_key, labels))
    for setting in ("exclude_channels", "channels") if labels and not cohort.simulate else ():
        for channel in (channel for channel in getattr(cohort, setting) or [] if site_key(channel) not in keys):
            yield (
                f"cohorts.{name}.{setting} has '{channel}', which no recording has. {suggest(channel, sorted(labels))}"
            )


def region_problems(place: str, protocol: Protocol, roster: Roster, regions: dict[str, str] | None) -> Iterator[str]:
    labels = list(dict.fromkeys(label for entry in roster.entries for label in entry.header.labels))
    if regions and labels and not set(map(site_key, regions)) & set(map(site_key, labels)):
        yield f"{protocol.regions} names none of the recordings' channels ({listed(labels, 6)}). Correct the names."
    needs_regions = "regions" in [protocol.sites, *(classifier.sites for classifier in protocol.classifiers)]
    placed = any(entry.header.has_positions or known_montage(entry.header.labels) for entry in roster.entries)
    if needs_regions and labels and not regions and not placed:
        yield (
            f"{place} needs regions, but the channels ({listed(labels, 4)}) have neither 10–20 names nor positions. "
            f"Set {place}.regions to a table with the columns channel and region, or name them in 'channels'."
        )


def detail_problems(place: str, protocol: Protocol, original: Protocol, details: Details) -> Iterator[str]:
    columns = columns_of(details)
    scores = protocol.correlate if protocol.correlate != original.correlate else []
    for name in protocol.used_covariates() if details else []:
        column = find_detail(name, columns)
        if column is None or all(value is None for value in variable(details, column, list(details))):
            yield (
                f"{place} adjusts for {name}, but the participants table has no values for it. Add the column, or "
                f"set {place}.covariates to [] (that is, 'covariates: []')."
            )
            continue
        for subject, text in unreadable_numbers(details, column).items():
            yield (
                f"{subject}: the participants table has '{text}' for {column}. Write a number, or n/a to leave them out"
                " of the ANCOVA."
            )
    for name in scores if details else []:
        if (column := find_detail(name, columns)) is None or not is_numeric(details, column):
            yield (
                f"{place}.correlate has '{name}', which is no numeric column of the participants table."
                f" {suggest(name, columns)}"
            )


def study_warnings(
    protocol: Protocol, roster: Roster, details: Details, rate: float, regions: dict[str, str] | None
) -> Iterator[str]:
    if not is_same_rate(rate, protocol.rate):
        whose = "the paper's" if protocol.paper else "those at the protocol's rate"
        yield (
            f"The analysis rate is {rate:g} Hz, that of the slowest recording, not {protocol.rate:g} Hz. "
            f"Entropy depends on the rate, so its values are not comparable with {whose}."
        )
    rates = [sorted({round(e.header.rate, 1) for e in roster.entries if e.person.group == group}) for group in GROUPS]
    if not set(rates[0]) & set(rates[1]):
        yield (
            f"Sampling rate and group coincide: patients at {listed(rates[0])} Hz, controls at {listed(rates[1])} Hz. "
            "One analysis rate cannot remove a difference between the devices."
        )
    covariates = [find_detail(name, columns_of(details)) for name in protocol.used_covariates()]
    for column in columns_of(details):
        unreadable = unreadable_numbers(details, column)
        if unreadable and column not in covariates:
            yield (
                f"{column} is not a number, and counts as missing, for"
                f" {listed(f'{s} ({t})' for s, t in unreadable.items())}."
            )
        if column in covariates or column == find_detail("age", [column]):
            values = zip(details, variable(details, column, list(details)), strict=True)
            if missing := [subject for subject, value in values if value is None and subject not in unreadable]:
                yield (
                    f"{column} is missing for"
                    f" {listed(missing)}{', who are left out of the ANCOVA' if column in covariates else ''}."
                )
    for name in (name for name in protocol.correlate if find_detail(name, columns_of(details)) is None):
        yield f"The participants table has no {name}, so nothing is correlated with it."
    labels = {label for entry in roster.entries for label in entry.header.labels}
    if regions and (unknown := [name for name in regions if site_key(name) not in set(map(site_key, labels))]):
        yield f"The regions table names channels that no recording has: {listed(unknown)}."
    montages = Counter(
        frozenset(key for key, _ in keyed_names(labels)) for labels in {tuple(e.header.labels) for e in roster.entries}
    )
    if len(montages) > 1 and not frozenset.intersection(*montages):
        yield "No channel is common to all recordings. Check that they name their channels alike."


def guesses_of(cohort: Cohort, roster: Roster) -> list[str]:
    guesses = [guess for entry in roster.entries for guess in entry.header.guesses]
    left_out = {label: reason for entry in roster.entries for label, reason in entry.header.left_out.items()}
    if by_name := sorted(
        label for label, reason in left_out.items() if reasons_to_leave_out([label]) or "among" in reason
    ):
        guesses.append(
            f"Taken not to be brain sensors: {listed(by_name, 20)}. List the sensors in 'channels' to overrule this."
        )
    if not cohort.sensor_type and any("while the study analyses" in reason for reason in left_out.values()):
        guesses.append(
            f"Of several sensor types, {roster.entries[0].header.sensor_type} is analysed. Set 'sensor_type' for"
            " another."
        )
    return list(dict.fromkeys(guesses))
