"""The base of all settings, and validation errors in plain words."""

import os
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from restropy.errors import InputError, suggest

# Finding the descriptions in the source would slow every job's start, and only docs/generate.py needs them.
IS_DESCRIBED = "RESTROPY_DESCRIBE_SETTINGS" in os.environ


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, use_attribute_docstrings=IS_DESCRIBED, allow_inf_nan=False
    )

    @model_validator(mode="before")
    @classmethod
    def _as_people_type_it(cls, given: Any) -> Any:
        """Nothing after a key means an empty list or section, and a choice may be in any letter case."""
        if not isinstance(given, dict):
            return {} if given is None else given
        tidied = dict(given)
        for name in given.keys() & cls.model_fields.keys():
            kind = cls.model_fields[name].annotation
            if given[name] is None and get_origin(kind) in (list, dict):
                tidied[name] = [] if get_origin(kind) is list else {}
            elif isinstance(given[name], str):
                choices = [
                    word for each in (kind, *get_args(kind)) if get_origin(each) is Literal for word in get_args(each)
                ]
                tidied[name] = next((word for word in choices if word.lower() == given[name].lower()), given[name])
        return tidied


def _as_text(value: Any) -> Any:
    """Undo what another YAML reader, as in a parent workflow, makes of `NO` or `1`."""
    return str(value) if isinstance(value, bool | int | float) else value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | bool | int | float) else [] if value is None else value


def _ascending(band: tuple[float, float]) -> tuple[float, float]:
    if not 0 < band[0] < band[1]:
        raise ValueError("a range is [low, high], with 0 < low < high")
    return band


Text = Annotated[str, Field(min_length=1), BeforeValidator(_as_text, json_schema_input_type=str | float)]
Texts = Annotated[list[Text], BeforeValidator(_as_list, json_schema_input_type=list[str | float] | str | float)]
Positive = Annotated[float, Field(gt=0)]
Count = Annotated[int, Field(ge=1)]
Band = Annotated[tuple[float, float], AfterValidator(_ascending)]
Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], given: Any, place: str, source: str, problems: list[str]) -> Model | None:
    """The settings, or None after adding each fault to `problems`. `place` is their path within the file."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        for fault in error.errors():
            path = ".".join([*filter(None, [place]), *map(str, fault["loc"])]) or "the file"
            if fault["type"] == "extra_forbidden":
                said = f"is not a setting. {suggest(str(fault['loc'][-1]), _keys_at(model, fault['loc'][:-1]))}"
            elif fault["type"] == "missing":
                said = "is missing. Add it."
            elif fault["type"] == "value_error":
                said = f"is not valid: {fault['msg'].removeprefix('Value error, ').rstrip('.')}."
            else:
                expected = fault["msg"].replace("Input", "it", 1).split(" or instance of")[0].split(", unable")[0]
                said = f"is {'empty' if fault['input'] is None else repr(fault['input'])[:60]}, but {expected}."
            problems.append(f"{source}: {path} {said}")
        return None


def _keys_at(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    for step in location:
        if step in model.model_fields:
            pending = [model.model_fields[str(step)].annotation]
            while pending:
                kind = pending.pop()
                if isinstance(kind, type) and issubclass(kind, BaseModel):
                    model = kind
                    break
                pending.extend(get_args(kind))
    return list(model.model_fields)


def as_mapping(value: Any, place: str) -> dict[str, Any]:
    if value is not None and not isinstance(value, dict):
        raise InputError(f"{place} must hold 'name: value' lines, but is {value!r:.60}. Check the indentation.")
    return {str(key): entry for key, entry in (value or {}).items()}


def merged(base: dict[str, Any], overrides: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, so an empty section changes nothing. Lists and single values replace."""
    result = dict(base)
    for key, value in overrides.items():
        is_section = isinstance(value, dict) or (value is None and key not in ("paper", "paired"))  # null means none
        result[key] = merged(base[key], value or {}) if is_section and isinstance(base.get(key), dict) else value
    return result
