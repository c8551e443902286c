"""restropy measure: one recording through the workflow's own steps, to a table on standard output."""

import sys
import tempfile
from argparse import Namespace
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd

from restropy.channels import site_key
from restropy.checks.protocol import protocol_problems, signal_problems
from restropy.cli.options import reading_of
from restropy.cohorts.participants import Person
from restropy.cohorts.subject_list import Entry, SubjectList
from restropy.epochs.selection import Reason, select_epochs
from restropy.errors import InputError, all_problems, listed
from restropy.features import measuring
from restropy.files.tables import print_table, table_of
from restropy.ingest.headers import read_header
from restropy.ingest.raw_pass import inspect
from restropy.ingest.recording import OpenRecording
from restropy.planning.analysis import PAPERS_MAINS, analysis_grid, analysis_of
from restropy.preprocess.signal_path import preprocess
from restropy.settings.base import merged, validated
from restropy.settings.config import load_protocol
from restropy.settings.protocol import Protocol


def measure(options: Namespace) -> None:
    with redirect_stdout(sys.stderr):  # readers print, and standard output is for the table alone
        table = _measured(options)
    print_table(table, sys.stdout)


def _measured(options: Namespace) -> pd.DataFrame:
    reading, original = reading_of(options), load_protocol(options.protocol, "--protocol")
    protocol = _with_options(original, options)
    header = read_header([options.file], reading)
    subject_list = SubjectList([Entry(Person(options.file.stem, "", None, {}), [options.file], header)])
    rate, samples = analysis_grid(protocol, original, [header.rate])
    if options.epoch_seconds is None and (longest := max(header.stretch_lengths) / header.rate) < samples / rate:
        samples = int(longest * rate)
        _say(
            f"No stretch is as long as the protocol's epoch, so epochs are {samples / rate:.3g} s. Short epochs bias"
            " entropies."
        )
    place = protocol.title
    if problems := [
        *protocol_problems(place, protocol),
        *signal_problems(place, protocol, subject_list, rate, samples, True),
    ]:
        raise all_problems(problems)

    if header.pairs and options.reference == "average":
        raise InputError(
            f"{options.file} has bipolar pairs, which share no reference to average. Leave out --reference."
        )
    if header.other_states:
        _say(
            f"Warning: marks of other states than rest are included: {listed(header.other_states)}. Choose with"
            " --during, as a cohort's 'segments' does."
        )
    notch = (options.mains or header.mains or PAPERS_MAINS) if protocol.notch else None
    analysis = analysis_of(protocol, [header.rate], samples, options.reference, notch, is_own=False)
    opened = OpenRecording([options.file], reading)
    inspection = inspect(opened)
    results: measuring.Results = {}
    with tempfile.TemporaryDirectory() as folder:
        signal = preprocess(opened.channel_blocks(Path(folder)), inspection, analysis.filtering, Path(folder, "signal"))
        selection = select_epochs(signal, inspection, analysis.selecting)
        if not len(selection.starts):
            raise InputError(f"{options.file} is shorter than one epoch. Lower --epoch-seconds.")
        for found in measuring.measure(signal, selection, analysis.passes).values():
            results |= found

    dropped = set(map(site_key, protocol.drop_channels))
    left_out = header.left_out | {
        label: "not analysed by the protocol" for label in header.labels if site_key(label) in dropped
    }
    _say(
        f"{protocol.title}: {rate:g} Hz, {protocol.band[0]:g}–{protocol.band[1]:g} Hz, {len(selection.starts)} epochs"
        f" of {samples} samples."
    )
    for message in header.guesses:
        _say(message)
    for reason in dict.fromkeys(left_out.values()):
        _say(f"Left out ({reason}): {listed(label for label in left_out if left_out[label] == reason)}")
    for reason, count in zip(
        *np.unique(selection.reasons[selection.reasons != Reason.KEPT], return_counts=True), strict=True
    ):
        _say(f"Rejected ({Reason(reason).text}): {count} of {selection.reasons.size} epochs, counted per channel")
    rows = (
        {"measure": name, "channel": label, "value": value, "n_epochs": count}
        for name in protocol.measures
        for label, value, count in zip(header.labels, results[name], results[f"n_{name}"], strict=True)
        if label not in left_out
    )
    return table_of(rows, "measure channel value n_epochs")


def _with_options(protocol: Protocol, options: Namespace) -> Protocol:
    epochs = {
        "seconds": options.epoch_seconds or protocol.epochs.seconds,
        "reject": protocol.epochs.reject and not options.keep_all,
    }
    measures = [name for word in options.measures or protocol.measures for name in word.split(",")]
    changes = {
        "measures": measures,
        "band": options.band or protocol.band,
        "epochs": epochs,
        "untested": [],
        "classifiers": [],
    }
    problems: list[str] = []
    if (changed := validated(Protocol, merged(protocol.model_dump(), changes), "", "the options", problems)) is None:
        raise all_problems(problems)
    return changed


def _say(message: str) -> None:
    print(message, file=sys.stderr)
