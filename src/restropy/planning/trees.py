"""Build each subject's tree of work from a study's settings, and merge the trees of studies that share a cohort."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, TypeVar

from restropy.common.files import digest
from restropy.common.tasks import Decision, Filtering, Measuring, Node, Selecting, SubjectTask
from restropy.measures.catalogue import SLOWING, measure_named
from restropy.measures.spectral import BANDS
from restropy.planning.code import code_digest
from restropy.preprocess.rates import target_rate
from restropy.settings.cohort import Reading
from restropy.settings.protocol import Protocol

AnyNode = TypeVar("AnyNode", bound=Node)
_CHILDREN = {SubjectTask: "filterings", Filtering: "selectings", Selecting: "measurings"}


def measuring_recipes(protocol: Protocol, with_slowing: bool = True) -> list[dict[str, Any]]:
    """The protocol's measures, grouped by the pass over the epochs that they share. Slowing markers come last."""
    sections = protocol.parameters.model_dump(mode="json")
    passes: dict[tuple[str, str], dict[str, Any]] = defaultdict(lambda: {"measures": {}})
    for name in protocol.measures:
        measure = measure_named(name)
        recipe = passes[measure.band, "profile" if measure.of_profile else "spectrum" if measure.of_spectrum else name]
        recipe["measures"][name] = sections.get(measure.parameters, {})
        if measure.band:
            recipe["within"] = (
                max(BANDS[measure.band][0], protocol.band[0]),
                min(BANDS[measure.band][1], protocol.band[1]),
            )
        if measure.of_profile:
            recipe["matching"] = sections["sampen"]
        if measure.of_spectrum:
            recipe["spectrum"] = protocol.spectrum
    if with_slowing:
        shared = passes.pop(("", "spectrum"), {}).get("measures", {}) if protocol.spectrum == "channel" else {}
        passes["", "slowing"] = {"measures": shared | {name: {} for name in SLOWING}, "spectrum": "channel"}
    return list(passes.values())


def signal_settings(
    protocol: Protocol, recorded_rates: Collection[float], samples: int, reference: str, notch: float | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings of the filtering and of the selection."""
    rate = target_rate(protocol.rate, recorded_rates)
    selecting = protocol.epochs.model_dump(include={"reject", "limit", "max_amplitude"}) | {"samples": samples}
    return {"reference": reference, "notch": notch, "rate": rate, "band": protocol.band}, selecting


def subject_tree(
    files: list[str],
    stamp: str,
    reading: Reading,
    filtering: dict[str, Any],
    selecting: dict[str, Any],
    review: list[Decision],
    page_name: str | None,
    recipes: list[dict[str, Any]],
) -> SubjectTask:
    """Each key is made of its parent's, its own settings and its stage's code."""
    ingested = digest(files, stamp, reading.model_dump(), code_digest("ingest"))
    filtered = digest(ingested, filtering, code_digest("preprocess"))
    decisions = [decision.model_dump(exclude={"origin"}) for decision in review]
    selected = digest(filtered, selecting, decisions, code_digest("select_epochs"))
    measurings = [Measuring(key=digest(selected, recipe, code_digest("features")), **recipe) for recipe in recipes]
    selection = Selecting(key=selected, review=review, page_name=page_name, measurings=measurings, **selecting)
    filterings = [Filtering(key=filtered, selectings=[selection], **filtering)]
    return SubjectTask(key=ingested, files=files, reading=reading, filterings=filterings)


def merge_trees(nodes: list[AnyNode]) -> list[AnyNode]:
    """One node for each key, with the children of all. The first of each key gives the settings."""
    by_key = defaultdict(list)
    for node in nodes:
        by_key[node.key].append(node)
    merged = []
    for first, *others in by_key.values():
        if others and (name := _CHILDREN.get(type(first))):
            children = [child for node in (first, *others) for child in getattr(node, name)]
            first = first.model_copy(update={name: merge_trees(children)})
        merged.append(first)
    return merged
