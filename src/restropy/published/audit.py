"""Check the papers against themselves: recompute what their printed numbers imply."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from restropy.published.numbers import Printed, by_finding, direction_of_means
from restropy.settings.protocol import Paper, Protocol

COLUMNS = ["paper", "item", "measure", "site", "quantity", "published", "implied", "outcome", "method"]
_SUMMARIES = ("mean_patient", "sd_patient", "mean_control", "sd_control")
Check = tuple[
    str, object, bool | None, str
]  # the quantity, its implied value, whether the two agree, and how it was found


def audit(papers: list[tuple[Protocol, list[Printed]]]) -> pd.DataFrame:
    rows = []
    for protocol, printed in papers:
        for (measure, site), finding in by_finding(printed).items():
            for quantity, implied, agrees, method in (
                _checks(finding, protocol, protocol.paper) if protocol.paper else ()
            ):
                entry = finding.get(quantity)
                outcome = {True: "consistent", False: "inconsistent", None: "not checkable"}[agrees]
                item, value = (entry["item"], entry["value"]) if entry else (finding["sensitivity"]["item"], None)
                name = protocol.paper.name if protocol.paper else ""
                rows.append((name, item, measure, site, quantity, value, implied, outcome, method))
    return pd.DataFrame(rows, columns=COLUMNS)


def _rounding(entry: Printed) -> float:
    return 0.5 * 10.0 ** -len(entry["value"].partition(".")[2])


def _checks(finding: dict[str, Printed], protocol: Protocol, paper: Paper) -> Iterator[Check]:
    from scipy.stats import ttest_ind_from_stats

    if {"p", *_SUMMARIES} <= finding.keys():
        # The middle combination is the printed one; the others are the limits of its rounding.
        ranges = (
            [float(finding[name]["value"]) + side * _rounding(finding[name]) for side in (-1, 0, 1)]
            for name in _SUMMARIES
        )
        mean1, sd1, mean0, sd0 = np.array(list(product(*ranges))).T
        p = ttest_ind_from_stats(mean1, sd1, paper.patients, mean0, sd0, paper.controls).pvalue
        slack = _rounding(finding["p"])
        agrees = bool(p.min() - slack <= float(finding["p"]["value"]) <= p.max() + slack)
        is_plain = protocol.test == "student" and not protocol.log_transform
        method = "Student's t on the printed means and SDs" + (
            "" if is_plain else ", which only approximates the paper's test"
        )
        yield "p", p[len(p) // 2], agrees if is_plain else None, method
    if {"sensitivity", "specificity"} <= finding.keys():
        hits = round(float(finding["sensitivity"]["value"]) * paper.patients)
        passes = round(float(finding["specificity"]["value"]) * paper.controls)
        accuracy, printed = (hits + passes) / (paper.patients + paper.controls), finding.get("accuracy")
        fits = None if printed is None else abs(accuracy - float(printed["value"])) <= _rounding(printed) + 1e-9
        yield (
            "accuracy",
            accuracy,
            fits,
            f"{hits} of {paper.patients} patients and {passes} of {paper.controls} controls right",
        )
    if "significant" in finding and (p_value := finding.get("p_adjusted") or finding.get("p")):
        implied = "yes" if float(p_value["value"]) < protocol.alpha else "no"
        yield (
            "significant",
            implied,
            implied == finding["significant"]["value"],
            f"p = {p_value['value']} against alpha = {protocol.alpha}",
        )
    if "direction" in finding and (direction := direction_of_means(finding)):
        means = " against ".join(finding[f"mean_{group}"]["value"] for group in ("patient", "control"))
        yield "direction", direction, direction == finding["direction"]["value"], f"printed means {means}"
