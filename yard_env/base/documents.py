"""What all our JSON files share: a format version, checked fields, and errors that name the place."""

import json
import reprlib
import typing
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from yard_env.base.arguments import plain
from yard_env.base.errors import InputError, suggest
from yard_env.base.files import StrPath, read_json, write_text


def _not_a_flag(value: object) -> object:
    if type(value) is not int and isinstance(value := plain(value), bool):
        raise ValueError(f"write a number here, not {str(value).lower()}")
    return value


NOT_A_FLAG = BeforeValidator(_not_a_flag)
"""Limits that stand before it in an annotation are checked in compiled code, and so faster."""
Whole = Annotated[int, NOT_A_FLAG]
Number = Annotated[float, NOT_A_FLAG]
_MOST_ITEMS_SHOWN = 12


class Model(BaseModel):
    """An immutable value whose fields are checked when it is made."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    if not typing.TYPE_CHECKING:  # Type checkers keep the signature that they derive from the fields.

        def __init__(self, /, **fields: Any) -> None:
            try:
                super().__init__(**fields)
            except ValidationError as error:
                raise InputError(_explain(type(self), error)) from None

        # Nested models skip this wrapper, so that an error keeps its whole path.
        __init__.__pydantic_base_init__ = True

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any], source: object = None) -> Self:
        """Build one from plain data, such as JSON gives.

        Args:
            fields: The value of each field, by name.
            source: What an error message begins with, such as the name of a file.

        Returns:
            The new object.

        Raises:
            InputError: If a field is unknown, missing or invalid.
        """
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise InputError(f"{source}: " * (source is not None) + _explain(cls, error)) from None

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. The copy is checked like a new one.

        Args:
            **changes: The new values, by field name.

        Raises:
            InputError: If a field is unknown or the result is invalid.
        """
        return self.from_dict({**dict(self), **changes})

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Long lists are only counted, so that a crane's work or a day of calls prints in a line."""
        for name, value in super().__repr_args__():
            is_long = isinstance(value, tuple) and len(value) > _MOST_ITEMS_SHOWN
            yield name, _Unquoted(f"<{len(value):,} items>") if is_long else value


class _Unquoted(str):
    __repr__ = str.__str__


class Document(Model):
    """A model that is stored as a versioned JSON file.

    A file is written in the oldest version that holds its content, so that older programs read all they can.
    To add a version, raise `NEWEST` and say in `format_version` what content needs it.
    """

    FORMAT: ClassVar[str]
    """The name of the first version of the file format."""
    NEWEST: ClassVar[int] = 1
    """The newest version of the file format. Every version up to this one can be read."""
    NESTED: ClassVar[tuple[str, ...]] = ()
    """The keys of objects that hold a long list, and so are written over several lines."""

    @property
    def format_version(self) -> int:
        """The version of the file format that `save` writes: the oldest that can hold the content."""
        return 1

    @classmethod
    def format_name(cls, version: int) -> str:
        """Return what a file has as its `format` key.

        Args:
            version: The version of the file format.
        """
        return f"{cls.FORMAT.partition('/')[0]}/{version}"

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a JSON file that this or any earlier release has saved.

        Args:
            path: The file.

        Returns:
            The object that the file holds.

        Raises:
            InputError: If the file cannot be read, has another format, or holds an invalid value.
        """
        return cls.from_content(read_json(path), path)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any], source: object = None) -> Self:
        """Build one from what `to_dict` gave, or from the fields alone.

        Args:
            fields: The value of each field, by name, with or without the key `format`.
            source: What an error message begins with, such as the name of a file.

        Returns:
            The new object.

        Raises:
            InputError: If a field is unknown, missing or invalid.
        """
        if isinstance(fields, Mapping) and "format" in fields and "format" not in cls.model_fields:
            return cls.from_content(dict(fields), str(source or cls.__name__.lower()))
        return super().from_dict(fields, source)

    @classmethod
    def from_content(cls, fields: Any, path: StrPath) -> Self:
        """Build one from the parsed content of a file of any version.

        Args:
            fields: The parsed JSON, which must have the key `format`.
            path: The file's name, for error messages.

        Returns:
            The new object.

        Raises:
            InputError: If the format is unknown, or a field is invalid.
        """
        if not isinstance(fields, dict) or "format" not in fields:
            raise InputError(f'{path}: format: missing; the file must begin {{"format": "{cls.FORMAT}", ...')
        fields = dict(fields)
        found = str(fields.pop("format")).strip().lower()
        known = {cls.format_name(version): version for version in range(1, cls.NEWEST + 1)}
        if found not in known:
            same_kind = found.partition("/")[0] == cls.FORMAT.partition("/")[0]
            cure = "upgrade yard-env" if same_kind else "check that this is the right file"
            names = " or ".join(map(repr, known))
            raise InputError(f"{path}: format: found {reprlib.repr(found)}, not {names}; {cure}")
        return cls._from_file(fields, known[found], path)

    @classmethod
    def _from_file(cls, fields: dict[str, Any], version: int, path: StrPath) -> Self:
        """Build from the keys of a file that states `version`. The place for defaults and migrations."""
        document = cls.from_dict(fields, path)
        if document.format_version > version:
            raise InputError(
                f"{path}: format: found '{cls.format_name(version)}', but the file has keys of a later "
                f"version; change it to '{cls.format_name(document.format_version)}'"
            )
        return document

    def to_dict(self) -> dict[str, Any]:
        """Return the content of the file as plain dicts, lists and numbers."""
        content = self.model_dump(mode="json", exclude_none=True)
        return {"format": self.format_name(self.format_version), **content}

    def to_json(self) -> str:
        """Return the text of the file. It has a line for each key, and for each object in a list."""

        def lines(key: str, value: Any) -> str:
            if key in self.NESTED:
                return "{" + ", ".join(entry(*item) for item in value.items()) + "}"
            if isinstance(value, list) and value and isinstance(value[0], dict):
                return "[\n" + ",\n".join(f"    {json.dumps(row)}" for row in value) + "\n  ]"
            return json.dumps(value)

        def entry(key: str, value: Any) -> str:
            return f'"{key}": {lines(key, value)}'

        return "{\n" + ",\n".join(f"  {entry(*item)}" for item in self.to_dict().items()) + "\n}\n"

    def save(self, path: StrPath, *, overwrite: bool = False) -> None:
        """Write it to a JSON file. A write that fails leaves no partial file behind.

        Args:
            path: The file.
            overwrite: Whether an existing file may be replaced.

        Raises:
            InputError: If the file exists and `overwrite` is false, or if it cannot be written.
        """
        write_text(path, self.to_json(), overwrite=overwrite)


def _explain(model: type[BaseModel], error: ValidationError) -> str:
    # A misspelt key is also a missing one, and the misspelling is the better clue.
    first = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
    place = ", ".join(f"item {step + 1}" if isinstance(step, int) else step for step in first["loc"])
    return f"{place}: " * bool(place) + _problem(model, first)


def _problem(model: type[BaseModel], details: ErrorDetails) -> str:
    got = reprlib.repr(details["input"])
    match details["type"]:
        case "extra_forbidden":
            *parents, key = (step for step in details["loc"] if isinstance(step, str))
            for parent in parents:
                model = _model_in(model.model_fields[parent].annotation) or model
            return "unknown key; " + suggest(key, (f.alias or n for n, f in model.model_fields.items()))
        case "missing":
            return "missing; add it"
        case "value_error":
            return str(details["ctx"]["error"])
        case "less_than_equal":
            return f"{got} is over the limit; use at most {details['ctx']['le']:,}"
        case "too_long":
            return f"has too many items; give at most {details['ctx']['max_length']:,}"
        case "too_short":
            return f"has too few items; give at least {details['ctx']['min_length']}"
        case "model_type":
            return f"found {got}; it should be an object, in braces"
        case "tuple_type":
            return f"found {got}; it should be a list, in brackets"
    return f"found {got}; " + details["msg"].replace("Input should", "it should")


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)
