"""Which rules of the yard each built-in method knows. It refuses a yard with any other.

One that overlooked a rule would give a schedule that fails the checker, or worse, a false bound or proof.
"""

from collections import ChainMap

from yard_env import InputError, Instance
from yard_env.base.errors import RULE_NAMES

_THESIS = frozenset(range(1, 11))
_PORT = _THESIS | {11, 12}
_GATE = _PORT | {13}

POLICIES = {
    "random": _GATE,
    "fcfs": _GATE,
    "greedy": _GATE,
    "priority": _GATE,
    "sweep": _THESIS,
    "sweep-search": _THESIS,
    "qysh": _THESIS,
    "sa": _PORT,
    "tabu": _PORT,
    "ga": _PORT,
    "search": _GATE,
    "replan": _GATE,
    "exact": _PORT,
    "ppo": _PORT,
    "ppo-search": _PORT,
}
BOUNDS = {"lower_bound": _PORT, "two_block_bound": _THESIS}
OWN_DISPATCHER = "a dispatcher that you trained"
_KNOWN = ChainMap(POLICIES, BOUNDS, {OWN_DISPATCHER: _GATE})


def is_port(instance: Instance) -> bool:
    """Whether a yard has rules beyond the thesis's."""
    return not instance.rules <= _THESIS


def hides_arrivals(instance: Instance) -> bool:
    """Whether some road truck may come at any of several ticks."""
    return any(call.window[0] < call.window[1] for call in instance.calls)


def policies_for(instance: Instance) -> list[str]:
    """The built-in policies that apply to a yard."""
    return [name for name in POLICIES if not _objection(name, instance)]


def require_known(name: str, instance: Instance) -> None:
    """Refuse a yard that the policy or bound of that name does not apply to."""
    if objection := _objection(name, instance):
        raise refusal(f"{name} {objection}", instance)


def refusal(problem: str, instance: Instance) -> InputError:
    """The error for a policy that does not apply to a yard. It names those that do."""
    return InputError(
        f"{problem}; the policies that apply are: {', '.join(policies_for(instance)) or 'none'}"
    )


def _objection(name: str, instance: Instance) -> str | None:
    for rule in sorted(instance.rules - _KNOWN[name]):
        return f"does not know rule {rule} ({RULE_NAMES[rule - 1]}), which {instance.name!r} has"
    if name == "fcfs" and not instance.gate:
        return f"is a rule for road trucks, and {instance.name!r} has none"
    if name == "search" and hides_arrivals(instance):
        return f"plans the whole day, and in {instance.name!r} road trucks come at unknown times (rule 13)"
    return None
