"""Which rules of the yard each built-in method knows. It refuses a yard with any other.

One that overlooked a rule would give a schedule that fails the checker, or worse, a false bound or proof.
"""

from collections import ChainMap

from yard_env import InputError, Instance
from yard_env.base.errors import RULE_NAMES

_THESIS = frozenset(range(1, 11))
_PORT = _THESIS | {11, 12}
_ALL = _PORT | {13, 14}
_NO_GATE = _ALL - {13}

POLICIES = {
    "random": _ALL,
    "fcfs": _ALL,
    "greedy": _ALL,
    "priority": _ALL,
    "sweep": _THESIS,
    "sweep-search": _THESIS,
    "qysh": _THESIS,
    "sa": _NO_GATE,
    "tabu": _NO_GATE,
    "ga": _NO_GATE,
    "search": _ALL,
    "replan": _ALL,
    "exact": _PORT,
    "ppo": _ALL,
    "ppo-search": _ALL,
}
BOUNDS = {"lower_bound": _NO_GATE, "two_block_bound": _THESIS}
OWN_DISPATCHER = "a dispatcher that you trained"
_KNOWN = ChainMap(POLICIES, BOUNDS, {OWN_DISPATCHER: _ALL})


def is_port(instance: Instance) -> bool:
    """Whether a yard has rules beyond the thesis's."""
    return not instance.rules <= _THESIS


def is_retrieval(instance: Instance) -> bool:
    """Whether one crane takes single containers in a fixed order, and only chooses where to rehandle."""
    has_other_choices = instance.quay or instance.quay_cranes or instance.gate or instance.lookahead
    if instance.digs_ahead or has_other_choices or len(instance.cranes) > 1:
        return False
    return sum(instance.reachable_stock().values()) == len(instance.types)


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
    if not instance.digs_ahead and 14 not in _KNOWN[name]:
        return f"does not know dig_ahead false (rule 11), which {instance.name!r} has"
    if name == "fcfs" and not instance.gate:
        return f"is a rule for road trucks, and {instance.name!r} has none"
    if name == "search" and hides_arrivals(instance):
        return f"plans the whole day, and in {instance.name!r} road trucks come at unknown times (rule 13)"
    return None
