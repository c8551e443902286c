"""Join the subjects of a study into tables, recording every subject, channel and epoch that is left out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from restropy.common.arrays import Array
from restropy.common.channels import keyed_names, site_key
from restropy.common.errors import InputError, all_problems, listed
from restropy.common.facts import FEWEST_PER_GROUP, GROUPS, Enrolment, Member
from restropy.common.inspected import Inspection, inspection_of
from restropy.common.store import load_arrays
from restropy.common.tables import table_of
from restropy.epochs.selection import Reason, Selection
from restropy.features.outer_ring import outer_ring
from restropy.measures.catalogue import SLOWING

CLEARLY_LOUDER_DB = 3


@dataclass(frozen=True)
class Measured:
    """A subject who stays in the study."""

    member: Member
    inspection: Inspection
    selection: Selection
    rows: list[int]
    """The analysed channels' positions in the recording, in the study's order."""
    channels: list[str]

    def results(self) -> list[dict[str, Array]]:
        """The study's measures, and last the markers of slowing."""
        _, selecting = next(self.member.task.selections())
        return [load_arrays(measuring.result) for measuring in selecting.measurings]


@dataclass(frozen=True)
class Collection:
    measured: list[Measured]
    sensors: pd.DataFrame
    exclusions: list[tuple[str, str | None, str]]


def collect(enrolment: Enrolment) -> Collection:
    exclusions: list[tuple[str, str | None, str]] = [(subject, None, why) for subject, why in enrolment.excluded]
    inspections = {member.subject: inspection_of(member.task) for member in enrolment.members}
    faults = _bad_recordings(inspections)
    if faults and enrolment.stop_on_bad_recording:
        hint = "To leave bad recordings out instead, set the cohort's 'on_bad_recording' to exclude."
        raise InputError(f"{all_problems(f'{subject}: {fault}' for subject, fault in faults.items())}\n{hint}")
    exclusions += [(subject, None, fault) for subject, fault in faults.items()]
    inspections = {subject: inspection for subject, inspection in inspections.items() if subject not in faults}
    _check_mains(enrolment, list(inspections.values()))
    sensors = _sensors(list(inspections.values()), enrolment)
    measured = []
    for member in (member for member in enrolment.members if member.subject in inspections):
        entry, losses = _analysed_channels(member, inspections[member.subject], sensors, enrolment)
        exclusions += [(member.subject, channel, reason) for channel, reason in losses]
        measured += [entry] if entry else []
    sizes = Counter(entry.member.group for entry in measured)
    if min(sizes[group] for group in GROUPS) < FEWEST_PER_GROUP:
        lost = [f"{subject} ({reason})" for subject, channel, reason in exclusions if channel is None]
        raise InputError(
            f"Study {enrolment.study} is left with {sizes['patient']} patients and {sizes['control']} controls, and "
            f"needs {FEWEST_PER_GROUP} of each. Left out: {listed(lost)}. Add people, or relax the 'epochs' settings."
        )
    return Collection(measured, sensors, exclusions)


def _bad_recordings(inspections: dict[str, Inspection]) -> dict[str, str]:
    faults = {subject: inspection.error for subject, inspection in inspections.items() if inspection.error}
    owners = defaultdict(list)
    for subject, inspection in inspections.items():
        owners[inspection.content or subject].append(subject)
    for subjects in (subjects for subjects in owners.values() if len(subjects) > 1):
        faults |= dict.fromkeys(
            subjects, f"the same recording is filed under {listed(subjects)}. Find out whose it is."
        )
    return faults


def _check_mains(enrolment: Enrolment, inspections: list[Inspection]) -> None:
    excess = [found.mains_db["60"] - found.mains_db["50"] for found in inspections if len(found.mains_db) == 2]
    if enrolment.assumed_mains and excess and np.median(excess) > CLEARLY_LOUDER_DB:
        raise InputError(
            f"Study {enrolment.study} would notch {enrolment.assumed_mains:g} Hz, but the recordings hum at 60 Hz. "
            "Set the cohort's 'mains' to 60."
        )


def _sensors(inspections: list[Inspection], enrolment: Enrolment) -> pd.DataFrame:
    """Every channel that anyone has, under its commonest name, with the reason if the protocol drops it."""
    names: dict[str, Counter[str]] = defaultdict(Counter)
    places: dict[str, list[list[float]]] = defaultdict(list)
    for inspection in inspections:
        for (key, name), direction in zip(keyed_names(inspection.labels), inspection.directions, strict=True):
            names[key][name] += 1
            places[key] += [direction] if direction else []
    sensors = table_of(
        ({"key": key, "channel": found.most_common(1)[0][0]} for key, found in names.items()), "key channel"
    )
    directions = np.array([np.median(places[key] or [[np.nan] * 3], axis=0) for key in names]).reshape(-1, 3)
    sensors[["x", "y", "z"]] = directions
    dropped = np.where(sensors.key.isin(map(site_key, enrolment.drop_channels)), "not analysed by the protocol", "")
    placed = np.isfinite(directions).all(axis=1)
    if enrolment.drop_outer_ring and placed.any() and inspections[0].sensor_type != "eeg":
        dropped[np.flatnonzero(placed)[outer_ring(directions[placed])]] = "in the outer ring"
    return sensors.assign(dropped=dropped)


def _analysed_channels(
    member: Member, inspection: Inspection, sensors: pd.DataFrame, enrolment: Enrolment
) -> tuple[Measured | None, list[tuple[str | None, str]]]:
    selection = Selection.load(next(member.task.selections())[1])
    row_of = {key: row for row, (key, _) in enumerate(keyed_names(inspection.labels))}
    left_out = set(map(site_key, inspection.left_out))
    losses: list[tuple[str | None, str]] = list(inspection.left_out.items())
    kept, rows, channels, candidates = (selection.reasons == Reason.KEPT).sum(axis=1), [], [], 0
    for key, channel, dropped in zip(*(sensors[name].tolist() for name in ("key", "channel", "dropped")), strict=True):
        if (row := row_of.get(key)) is None:
            losses += [] if key in left_out else [(channel, "missing from this recording")]
        elif dropped:
            losses.append((channel, dropped))
        else:
            candidates += 1
            if kept[row] >= enrolment.min_epochs:
                rows.append(row)
                channels.append(channel)
            elif inspection.dead[row]:
                losses.append((channel, "dead channel"))
            else:
                losses.append((channel, f"too few epochs: {kept[row]} kept, and {enrolment.min_epochs} needed"))
    if rows and len(rows) >= enrolment.min_channels * candidates:
        return Measured(member, inspection, selection, rows, channels), losses
    return None, [
        (None, f"too few channels: {len(rows)} of {candidates} have {enrolment.min_epochs} good epochs"),
        *losses,
    ]


def channel_features(collection: Collection, measures: list[str]) -> pd.DataFrame:
    columns: dict[str, list[Any]] = defaultdict(list)
    for entry in collection.measured:
        results = entry.results()
        kept = (entry.selection.reasons[entry.rows] == Reason.KEPT).sum(axis=1)
        for measure in measures:
            found = next(result for result in results if measure in result)
            counts = found[f"n_{measure}"][entry.rows]
            for name, text in (("subject", entry.member.subject), ("group", entry.member.group), ("measure", measure)):
                columns[name] += [text] * len(kept)
            columns["channel"] += entry.channels
            columns["value"] += found[measure][entry.rows].tolist()
            columns["n_epochs"] += counts.tolist()
            columns["n_undefined"] += (kept - counts).tolist()
    return pd.DataFrame(columns)


def study_tables(enrolment: Enrolment) -> dict[str, pd.DataFrame]:
    collection = collect(enrolment)
    slowing, spectra = [], []
    for entry in collection.measured:
        who, markers = {"subject": entry.member.subject, "group": entry.member.group}, entry.results()[-1]
        for name in SLOWING:
            slowing.append(
                who | {"measure": name, "region": "global", "value": _defined_mean(markers[name][entry.rows])}
            )
        curve = zip(markers["overview_frequencies"], _defined_mean(markers["overview"][entry.rows]), strict=True)
        spectra += [who | {"frequency": frequency, "relative_power": power} for frequency, power in curve]
    return {
        "channel_features": channel_features(collection, enrolment.measures),
        "slowing_features": pd.DataFrame(slowing),
        "spectra": pd.DataFrame(spectra),
        "subjects": pd.DataFrame(_subject_rows(collection.measured)),
        "sensors": collection.sensors.drop(columns="key").replace({"dropped": {"": None}}),
        "exclusions": pd.DataFrame(collection.exclusions, columns=["subject", "channel", "reason"]),
        "rejected_epochs": table_of(_rejections(enrolment, collection), "subject channel epoch onset duration reason"),
    }


def _defined_mean(values: Array) -> Any:
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)


def _subject_rows(measured: list[Measured]) -> Iterator[dict[str, Any]]:
    peaks = pd.DataFrame([entry.inspection.mains_db for entry in measured])
    mains = peaks.median().idxmax() if peaks.size else None
    for entry in measured:
        kept = entry.selection.reasons[entry.rows] == Reason.KEPT
        yield {
            "subject": entry.member.subject,
            "group": entry.member.group,
            "sampling_rate": entry.inspection.rate,
            "seconds": entry.inspection.seconds,
            "n_stretches": len(entry.inspection.stretches),
            "n_channels": len(entry.rows),
            "n_dead_analysed": sum(entry.inspection.dead[row] for row in entry.rows),
            "epochs_cut": kept.shape[1],
            "epochs_kept": kept.sum(axis=1).mean(),
            "mains_hz": mains,
            "mains_db": entry.inspection.mains_db.get(mains or ""),
            "fingerprint": entry.inspection.content,
        }


def _rejections(enrolment: Enrolment, collection: Collection) -> Iterator[dict[str, Any]]:
    """For dropped subjects and channels too: their rejections are the reason."""
    name_of = dict(zip(collection.sensors.key, collection.sensors.channel, strict=True))
    known = {entry.member.subject: (entry.inspection, entry.selection) for entry in collection.measured}
    for member in enrolment.members:
        inspection, selection = known.get(member.subject) or (inspection_of(member.task), None)
        if inspection.error:
            continue
        selection = selection or Selection.load(next(member.task.selections())[1])
        names = [name_of.get(key, name) for key, name in keyed_names(inspection.labels)]
        for row, epoch in zip(*np.nonzero(selection.reasons), strict=True):
            yield {
                "subject": member.subject,
                "channel": names[row],
                "epoch": epoch + 1,
                "onset": round(selection.onsets[epoch], 4),
                "duration": round(selection.duration, 4),
                "reason": Reason(selection.reasons[row, epoch]).text,
            }
