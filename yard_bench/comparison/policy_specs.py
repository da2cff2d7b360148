"""The policies of a comparison, in a form that can travel to another process."""

import hashlib
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cloudpickle

from yard_bench.comparison.layout import printable
from yard_bench.comparison.methods import MethodSource, labelled, listed, training_runs
from yard_bench.policies.models.files import is_model, statistics_file
from yard_bench.policies.names import BUILT_IN, PolicySource, is_own_code, tidy_name
from yard_bench.policies.own import as_policy, is_predictor, locate
from yard_env import InputError
from yard_env.base.limits import MAX_FILE_BYTES


@dataclass(frozen=True)
class PolicySpec:
    """A policy in a comparison."""

    label: str
    source: str | bytes
    """A name for `load_policy`, or a pickled object."""
    digest: str
    """Changes with the policy's own file or weights, so that saved trials are not reused after an edit."""
    import_path: tuple[str, ...] = ()
    training_run: str | None = None
    """Which one it is, if several share the label."""
    trusted: bool = False
    """Whether it is a model's file that may be unpickled."""

    @property
    def own(self) -> bool:
        """Whether it runs a user's code."""
        return isinstance(self.source, bytes) or self.trusted or is_own_code(self.source)


def specs_of(
    policies: str | Iterable[MethodSource] | Mapping[str, MethodSource], *, trust: bool = False
) -> list[PolicySpec]:
    """The specs of some methods. A string lists them with commas; the keys of a mapping label them."""
    if isinstance(policies, str):
        policies = listed(policies)
    methods = policies.items() if isinstance(policies, Mapping) else map(labelled, policies)
    specs: list[PolicySpec] = []
    for label, source in ((printable(str(label)), source) for label, source in methods):
        if any(one.label == label for one in specs):
            raise InputError(f"policies: {label!r} stands twice; remove one, or label them in a dict")
        runs = training_runs(label, source)
        for name, run in runs.items():
            one = spec_of(run, label, trust=trust)
            specs.append(replace(one, training_run=printable(name)) if len(runs) > 1 else one)
    if not specs:
        raise InputError("policies: none given; name at least one, such as greedy")
    return specs


def spec_of(source: PolicySource, label: str, *, trust: bool = False) -> PolicySpec:
    """The spec of one policy."""
    label = printable(label)
    if not isinstance(source, str | os.PathLike):
        source = as_policy(source, label) if is_predictor(source) else source
        try:
            data = cloudpickle.dumps(source)
        except Exception as error:
            raise InputError(f"policy {label}: cannot be pickled ({error}); pass its class") from None
        return PolicySpec(label, data, hashlib.sha256(data).hexdigest(), tuple(sys.path))
    name = tidy_name(source)
    if name in BUILT_IN:
        return PolicySpec(label, name, name)
    digest = hashlib.sha256(os.fsencode(name))
    for file in _files_of(name):
        if file and file.is_file() and os.access(file, os.R_OK):
            with file.open("rb") as content:
                digest.update(content.read(MAX_FILE_BYTES))
    return PolicySpec(label, name, digest.hexdigest(), tuple(sys.path), trusted=trust and is_model(name))


def _files_of(name: str) -> Sequence[Path | None]:
    if is_model(name):
        return Path(name), statistics_file(Path(name))
    return [locate(name).file] if is_own_code(name) else sorted(Path(name).iterdir())
