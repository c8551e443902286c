"""The project's promises about itself: its layers, its docs, and the files that releases have stored."""

import doctest
import re
import runpy
import shutil
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from support import ROOT, analyse, command, make_cohort, plan_of

import restropy
from restropy.classification.transfer import score_models
from restropy.common.locations import PACKAGE
from restropy.planning.checks import protocol_problems
from restropy.planning.code import imports_of
from restropy.settings.config import load_config

STORED = Path(__file__).parent / "stored"
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "config/README.md"]


def test_each_package_imports_only_from_earlier_ones():
    text = (ROOT / "docs/architecture.md").read_text()
    order = re.findall(r"`(\w+)`", text[text.index("`common` and") : text.index("## Planning")])
    level = {name: max(index, 1) for index, name in enumerate(order)}
    assert set(order) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    for file in PACKAGE.glob("*/**/*.py"):
        own = level[file.relative_to(PACKAGE).parts[0]]
        assert [other for other in imports_of(file)[0] if level[other.relative_to(PACKAGE).parts[0]] > own] == [], file
        assert not re.search(r"^\s*(from|import) snakemake", file.read_text(), re.MULTILINE)


def test_generated_files_are_current():
    for path, content in runpy.run_path(str(ROOT / "docs/generate.py"))["generated"]().items():
        assert path.read_text() == content, "run docs/generate.py"


@pytest.mark.parametrize(
    "path",
    [ROOT / "config/config.yaml", *ROOT.glob("config/examples/*"), *STORED.glob("config-*")],
    ids=lambda path: path.name,
)
def test_shipped_and_stored_configs_are_valid(path):
    config = load_config([path])
    assert config.problems == []
    assert [
        problem for name, study in config.studies.items() for problem in protocol_problems(name, study.protocol)
    ] == []
    jsonschema.validate(
        yaml.safe_load(path.read_text()), yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())
    )


def test_a_stored_review_and_model_still_apply(here):
    shutil.copytree(STORED, "stored")
    cohort = make_cohort(here) | {"sampling_rate": 200}
    tables = analyse(cohort, epochs={"review": "stored/review-v1.tsv"})
    assert tables["rejected_epochs"][["subject", "channel", "epoch"]].to_numpy().tolist() == [["s0", "O1", 2]]
    study = plan_of(cohort).studies["s"]
    values = (
        tables["region_features"].query("region == 'global'").pivot(index="subject", columns="measure", values="value")
    )
    scored = score_models(["stored/model-v1.json"], tables, study.facts, study.study.protocol)
    assert scored.accuracy.item() == np.mean((-0.5 * values.mf + 4 * values.specen > -1) == [True, False] * 3)


def test_docs_name_every_rule_table_and_public_function():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/*.smk"))
    tables = {
        name for call in re.findall(r"(?:tables|shown)\(([^)]*)\)", rules) for name in re.findall(r'"([a-z_]+)"', call)
    }
    expected = {
        "architecture": re.findall(r"^rule (\w+):", rules, re.MULTILINE),
        "outputs": tables,
        "library": restropy.__all__,
    }
    for page, names in expected.items():
        assert set(names) <= set(re.findall(r"\w+", (ROOT / f"docs/{page}.md").read_text()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_docstring_examples():
    runner = doctest.DocTestRunner()
    for function in (getattr(restropy, name) for name in restropy.__all__):
        for example in doctest.DocTestFinder().find(function, globs=getattr(function, "__globals__", {})):
            runner.run(example)
    assert runner.failures == 0 < runner.tries


def test_the_catalogs_entry_point_plans_the_default_run(here):
    planned = command(here, "run", "--dry-run", "--snakefile", ROOT / "workflow/Snakefile").stdout
    assert "results/simulated-gomez2013/report.html" in planned
