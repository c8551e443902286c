"""The project's promises about itself: its layers, its docs, and the files that releases have stored."""

import ast
import doctest
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from support import ROOT, analyse, command, make_cohort, plan_of

import restropy
from restropy import estimators
from restropy.checks.protocol import protocol_problems
from restropy.classification.external import score_models
from restropy.files.locations import PACKAGE
from restropy.launch.code_digests import BASE, CODE
from restropy.settings.config import load_config

STORED = Path(__file__).parent / "stored"
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "config/README.md"]


def imports_of(file):
    """The library's files that this one imports."""
    nodes = [node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.ImportFrom)]
    names = [f"{node.module}{end}" for node in nodes for end in ("", *(f".{each.name}" for each in node.names))]
    paths = (PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in names)
    return {path for path in paths if path.exists()}


def test_each_package_imports_only_from_earlier_ones():
    text = (ROOT / "docs/architecture.md").read_text()
    order = re.findall(r"`(\w+)`", text[text.index("`files`, ") :].split("\n\n")[0])
    assert set(order) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    level = {name: index for index, name in enumerate(order)}
    for file in PACKAGE.glob("*/**/*.py"):
        own = level[file.relative_to(PACKAGE).parts[0]]
        later = [other for other in imports_of(file) if level.get(other.relative_to(PACKAGE).parts[0], 0) > own]
        assert later == [], file
        assert not re.search(r"^\s*(from|import) snakemake|sys\.argv", file.read_text(), re.MULTILINE)


@pytest.mark.parametrize("rule", CODE)
def test_a_rules_digest_or_an_earlier_ones_covers_all_that_it_imports(rule):
    rules = list(CODE)
    earlier = [rule] if rule in ("simulate", "audit_papers") else rules[: rules.index(rule) + 1]
    covered = [PACKAGE / name for each in earlier for name in f"{BASE} {CODE[each][0]}".split()]
    seen, pending = set(), imports_of(ROOT / "scripts" / f"{rule}.py")
    while pending:
        seen |= pending
        pending = {other for file in pending for other in imports_of(file)} - seen
    assert sorted(str(f.relative_to(PACKAGE)) for f in seen if not any(map(f.is_relative_to, covered))) == []


def test_generated_files_are_current():
    assert subprocess.run([sys.executable, ROOT / "docs/generate.py", "--check"]).returncode == 0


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
    scored = score_models(["stored/model-v1.json"], tables, study.design, study.info, study.protocol)
    assert scored.accuracy.item() == np.mean((-0.5 * values.mf + 4 * values.specen > -1) == [True, False] * 3)
    scored = score_models(["stored/model-v2.json"], tables, study.design, study.info, study.protocol)
    assert scored.accuracy.item() == np.mean((values.mf <= 9.5) == [True, False] * 3)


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


def test_every_public_function_has_numpydoc_whose_example_holds(here):
    runner = doctest.DocTestRunner()
    public = [getattr(module, name) for module in (restropy, estimators) for name in module.__all__]
    for each in (each for each in public if each not in (restropy.InputError, restropy.Recording)):
        sections = set(re.findall(r"(\w+)\n *---", each.__doc__))
        has_formula = each not in (restropy.read_recording, estimators.Measures)
        assert sections >= {"Parameters", "Examples", *["References"] * has_formula}, each
        for example in doctest.DocTestFinder().find(each, globs=vars(inspect.getmodule(each)).copy()):
            runner.run(example)
    assert runner.failures == 0


def test_the_catalogs_entry_point_plans_the_default_run(here):
    planned = command(here, "run", "--dry-run", "--snakefile", ROOT / "workflow/Snakefile").stdout
    assert "results/simulated-gomez2013/report.html" in planned
