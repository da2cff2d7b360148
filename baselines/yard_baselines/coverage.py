"""Which rules of the yard each built-in method knows. It refuses a yard with any other.

One that overlooked a rule would give a schedule that fails the checker, or worse, a false bound or proof.
"""

from yard_env import InputError, Instance
from yard_env.base.errors import RULE_NAMES

_THESIS = frozenset(range(1, 11))
_PORT = _THESIS | {11, 12}

POLICIES = {
    "random": _PORT,
    "greedy": _PORT,
    "priority": _PORT,
    "sweep": _THESIS,
    "sweep-search": _THESIS,
    "qysh": _THESIS,
    "sa": _PORT,
    "tabu": _PORT,
    "ga": _PORT,
    "search": _PORT,
    "replan": _PORT,
    "exact": _PORT,
    "ppo": _PORT,
    "ppo-search": _PORT,
}
BOUNDS = {"lower_bound": _PORT, "two_block_bound": _THESIS}


def is_port(instance: Instance) -> bool:
    """Whether a yard has rules beyond the thesis's."""
    return not instance.rules <= _THESIS


def policies_for(instance: Instance) -> list[str]:
    """The built-in policies that know all of a yard's rules."""
    return [name for name, known in POLICIES.items() if instance.rules <= known]


def require_known(name: str, instance: Instance) -> None:
    """Refuse a yard that has a rule which the policy or bound of that name does not know."""
    for rule in sorted(instance.rules - (POLICIES | BOUNDS)[name]):
        others = ", ".join(policies_for(instance)) or "none"
        raise InputError(
            f"{name} does not know rule {rule} ({RULE_NAMES[rule - 1]}), which {instance.name!r} has; "
            f"the policies that apply are: {others}"
        )
