"""What each rule's job is told. A job sees only its own settings, and reruns when they or its code change."""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import restropy
from restropy.common.files import checksum, digest
from restropy.planning.code import LIBRARIES, code_digest, installed_version, pinned_versions, whole_code_digest
from restropy.planning.plan import Plan
from restropy.planning.study import StudyPlan
from restropy.published.numbers import printed_numbers
from restropy.settings.config import built_in_protocols, load_protocol

_TESTING = {"test", "covariates", "log_transform", "correction", "family", "alpha", "age_test", "correlate"}
_SHUFFLING = {"permutations", "seed"}
_FEATURES = {"parameters", "spectrum", "epochs"}
_CLASSIFYING = {"classifiers", "headline", "stepwise", "log_transform"}
_FOR_READERS = {"cohort_settings", "overrides", "warnings", "guesses", "reviewed"}
Brief = dict[str, Any]


def _protocol(study: StudyPlan, *sections: set[str]) -> dict[str, Any]:
    always = {"rate", "band", "measures", "untested", "sites"}
    return study.study.protocol.model_dump(mode="json", include=always.union(*sections))


def _facts(study: StudyPlan) -> dict[str, Any]:
    return study.facts.model_dump(mode="json", exclude=_FOR_READERS)


def _whole(study: StudyPlan) -> Brief:
    return {"protocol": study.study.protocol.model_dump(mode="json"), "facts": study.facts.model_dump(mode="json")}


def _papers() -> list[Brief]:
    protocols = (load_protocol(name, name) for name in built_in_protocols())
    return [{"protocol": p.model_dump(mode="json"), "printed": printed_numbers(p.paper)} for p in protocols if p.paper]


class Briefs:
    def __init__(self, plan: Plan, uses_conda: bool) -> None:
        self._plan, self._uses_conda = plan, uses_conda
        self._known: dict[tuple[str, ...], tuple[SimpleNamespace, str]] = {}

    def params(self, script: str) -> dict[str, Callable[[Any], Any]]:
        """A rule's `params`. Snakemake compares the short digest, and passes the namespace on without printing it."""
        return {
            "given": lambda wildcards: self._brief(script, wildcards)[0],
            "digest": lambda wildcards: self._brief(script, wildcards)[1],
        }

    def _brief(self, script: str, wildcards: Any) -> tuple[SimpleNamespace, str]:
        if (key := (script, *wildcards)) not in self._known:
            if hasattr(wildcards, "study"):
                brief = self._for_study(script, self._plan.studies[wildcards.study])
            else:
                brief = self._for_others(script, wildcards)
            self._known[key] = SimpleNamespace(**brief), digest(brief, code_digest(script))
        return self._known[key]

    def _for_others(self, script: str, wildcards: Any) -> Brief:
        if script == "audit_papers":
            return {"papers": _papers()}
        if script == "index":
            return {"studies": list(self._plan.studies)}
        if script == "simulate":
            return self._plan.config.cohorts[wildcards.cohort].model_dump(mode="json", include={"simulate"})
        hidden = {"filterings"} if script == "ingest" else set()
        tasks = self._plan.batches[wildcards.cohort][wildcards.batch].tasks
        return {"tasks": [task.model_dump_json(exclude=hidden) for task in tasks]}

    def _for_study(self, script: str, study: StudyPlan) -> Brief:
        protocol = study.study.protocol
        briefs: dict[str, Callable[[], Brief]] = {
            "channel_features": lambda: {"enrolment": study.enrolment.model_dump_json()},
            "review_pages": lambda: {
                "pages": [
                    (selecting.page_name, str(selecting.page))
                    for member in study.enrolment.members
                    for _, selecting in member.task.selections()
                ],
                "simulated": study.facts.simulated,
            },
            "region_features": lambda: {
                "regions": study.regions,
                "enrolment": study.enrolment.model_dump_json() if protocol.spectrum.startswith("region") else None,
            },
            "group_tests": lambda: {"protocol": _protocol(study, _TESTING, _SHUFFLING), "details": study.details},
            "robustness": lambda: {
                "protocol": _protocol(study, _TESTING, {"spectrum"}),
                "details": study.details,
                "variants": [
                    {
                        "settings": shown,
                        "primary": own,
                        "measures": other.measures,
                        "enrolment": other.model_dump_json(),
                    }
                    for shown, own, other in study.variants
                ],
            },
            "classification": lambda: {
                "protocol": _protocol(study, _CLASSIFYING, _SHUFFLING, _FEATURES),
                "facts": _facts(study),
            },
            "score_models": lambda: {
                "protocol": _protocol(study, _FEATURES),
                "facts": _facts(study),
                "checksums": [
                    checksum(Path(s).expanduser()) for s in protocol.score_models if s not in self._plan.studies
                ],
            },
            "compare_published": lambda: {**_whole(study), "printed": study.printed},
            "figures": lambda: {
                "protocol": _protocol(study, _TESTING, {"figures", "classifiers", "headline"}),
                "facts": _facts(study),
            },
            "report": lambda: {**_whole(study), "sources": self._sources(study), "software": self._software()},
        }
        return briefs[script]()

    def _sources(self, study: StudyPlan) -> Brief:
        """For the record of provenance. Ingestion has the recordings' checksums."""
        roster, protocol = self._plan.rosters[study.study.cohort], study.study.protocol
        recordings = {
            member.subject: {
                "files": entry.header.files or member.task.files,
                "inspection": str(member.task.result),
                "page": next(member.task.selections())[1].page_name,
            }
            for member, entry in zip(study.enrolment.members, roster.entries, strict=True)
        }
        reviews = {
            row.origin.rpartition(", line")[0]
            for m in study.enrolment.members
            for _, s in m.task.selections()
            for row in s.review
        }
        models = [source for source in protocol.score_models if source not in self._plan.studies]
        others = filter(None, [roster.table, protocol.regions, *sorted(reviews), *models])
        return {"recordings": recordings, "others": {str(path): checksum(Path(path).expanduser()) for path in others}}

    def _software(self) -> Brief:
        version = pinned_versions().get if self._uses_conda else installed_version
        libraries = {name: version(name) for name in sorted(LIBRARIES.values())} | {
            "snakemake": installed_version("snakemake")
        }
        return {"restropy": restropy.__version__, "code": whole_code_digest(), "packages": libraries}
