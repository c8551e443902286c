"""The effect at the `global` site under every combination of the listed settings."""

from typing import Any

import pandas as pd

from restropy.common.errors import InputError
from restropy.common.facts import Enrolment
from restropy.features.collection import channel_features, collect
from restropy.regions.averaging import assign_regions, average_regions
from restropy.regions.matrix import feature_matrix
from restropy.settings.protocol import Protocol
from restropy.statistics.details import Details, covariates_of
from restropy.statistics.study import group_tests
from restropy.statistics.two_groups import covariate_matrix

RESULTS = ["n_patient", "n_control", "hedges_g", "hedges_g_low", "hedges_g_high", "p", "note"]


def specification_curve(variants: list[dict[str, Any]], protocol: Protocol, details: Details) -> pd.DataFrame:
    """Each variant has its `settings`, its `measures`, its `enrolment`, and whether it is the `primary` one."""
    uncorrected, parts = protocol.model_copy(update={"correction": "none"}), []
    for variant in variants:
        enrolment = Enrolment.model_validate_json(variant["enrolment"])
        try:
            tests = _global_tests(enrolment, variant["measures"], uncorrected, details)
        except InputError as error:  # such as too few epochs at a long epoch length
            tests = pd.DataFrame({"measure": variant["measures"], "site": "global", "note": str(error)})
        parts.append(tests.assign(**variant["settings"], primary=variant["primary"]))
    varied = list(variants[0]["settings"]) if variants else []
    table = (pd.concat(parts) if parts else pd.DataFrame()).reindex(
        columns=["measure", "site", *varied, "primary", *RESULTS]
    )
    return table.sort_values("measure", key=lambda names: names.map(protocol.measures.index), kind="stable")


def _global_tests(enrolment: Enrolment, measures: list[str], protocol: Protocol, details: Details) -> pd.DataFrame:
    collection = collect(enrolment)
    regions = assign_regions(collection.sensors.replace({"dropped": {"": None}}), None)
    regional = enrolment if protocol.spectrum.startswith("region") else None
    members = [entry.member for entry in collection.measured]
    tables = {
        "region_features": average_regions(channel_features(collection, measures), regions, regional),
        "subjects": pd.DataFrame({"subject": [m.subject for m in members], "group": [m.group for m in members]}),
    }
    covariates = covariates_of(details, protocol.used_covariates(), [member.subject for member in members])
    return group_tests(feature_matrix(tables, "global", measures), protocol, covariate_matrix(covariates, len(members)))
