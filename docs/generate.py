"""Write the settings reference and the JSON schemas from the settings' own definitions: python docs/generate.py

With --check, it only names the files that are out of date.
"""

import json
import os
import sys
from pathlib import Path

import yaml

os.environ["RESTROPY_DESCRIBE_SETTINGS"] = "1"

from restropy.settings.cohort import Cohort
from restropy.settings.config import StudyChoice, TopLevel
from restropy.settings.protocol import Protocol

ROOT = Path(__file__).parents[1]
INTRODUCTION = """\
# Settings

`docs/generate.py` writes this page from the schema. [config/README.md](../config/README.md) has examples.
`[]` marks the keys of each entry in a list.
"""
SECTIONS = {
    "Top level": (TopLevel, ""),
    "Cohorts": (Cohort, "Under `cohorts.<name>`.\n\n"),
    "Studies and protocols": (
        StudyChoice,
        "Under `studies.<name>`. A protocol file has the same keys, less `cohort` and `protocol`. These defaults hold "
        "where a protocol is silent; [the built-in protocols](../config/protocols) state their own. A study's "
        "mappings merge into its protocol's key by key, and its lists replace the protocol's.\n\n",
    ),
}


def options(field):
    return [option for option in field.get("anyOf", [field]) if option.get("type") != "null"]


def rows(schema, definitions, prefix=""):
    for name, field in schema["properties"].items():
        choices = [value for option in options(field) for value in option.get("items", option).get("enum", [])]
        default = "required" if name in schema.get("required", []) else ""
        if field.get("default") is not None:
            default = f"`{json.dumps(field['default'], ensure_ascii=False).replace(chr(34), '')}`"
        meaning = " ".join(field["description"].split())
        meaning += f" One of {', '.join(f'`{choice}`' for choice in choices)}." if choices else ""
        yield f"| `{prefix}{name}` | {default} | {meaning} |\n"
        for option in options(field):
            if reference := option.get("items", option).get("$ref"):
                inner = f"{prefix}{name}{'[]' if 'items' in option else ''}."
                yield from rows(definitions[reference.rpartition("/")[2]], definitions, inner)


def reference():
    text = INTRODUCTION
    for title, (model, preface) in SECTIONS.items():
        schema = model.model_json_schema()
        lines = sorted(
            rows(schema, schema.get("$defs", {})), key=lambda row: not row.startswith(("| `cohort`", "| `protocol`"))
        )
        text += f"\n## {title}\n\n{preface}| Setting | Default | Meaning |\n|---|---|---|\n{''.join(lines)}"
    return text


def config_schema():
    schema, cohort, study = (model.model_json_schema() for model in (TopLevel, Cohort, StudyChoice))
    schema["$defs"] = cohort.pop("$defs") | study.pop("$defs")
    # A study overrides single keys of its protocol, so it need not repeat what the protocol requires.
    for section, entry in (("cohorts", cohort), ("studies", study | {"required": ["cohort", "protocol"]})):
        description = schema["properties"][section]["description"]
        schema["properties"][section] = {"description": description, "type": "object", "additionalProperties": entry}
    return schema


def generated():
    header = (
        "# Written by docs/generate.py, for editors and catalogs. The workflow validates with the same definitions.\n"
    )
    schemas = {"config": config_schema(), "protocol": Protocol.model_json_schema()}
    files = {
        ROOT / f"workflow/schemas/{name}.schema.yaml": header
        + yaml.safe_dump(schema, allow_unicode=True, width=120, default_flow_style=None)
        for name, schema in schemas.items()
    }
    return files | {ROOT / "docs/settings.md": reference()}


if __name__ == "__main__":
    outdated = {path: text for path, text in generated().items() if path.read_text(encoding="utf-8") != text}
    if "--check" in sys.argv and outdated:
        sys.exit(f"Run docs/generate.py to renew {', '.join(path.name for path in outdated)}.")
    for path, text in outdated.items():
        path.write_text(text, encoding="utf-8")
