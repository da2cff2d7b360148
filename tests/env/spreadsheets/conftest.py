import re

import pytest

from yard_env.spreadsheets import import_instance


@pytest.fixture
def load(tmp_path):
    """Import two files, given as bytes or text. In text ` / ` ends a line, and `@7` is a container."""

    def load(stock, plan, **options):
        for name, data in (("stock.csv", stock), ("plan.csv", plan)):
            if isinstance(data, str):
                data = re.sub(r"@(\d+)", lambda n: f"ZZZU{int(n[1]):07}", data.replace(" / ", "\n")).encode()
            (tmp_path / name).write_bytes(data)
        return import_instance(tmp_path / "stock.csv", tmp_path / "plan.csv", **options)

    return load


@pytest.fixture
def told():
    """An instance in one line: `2: A 3; 5: B 1 | A 3, B 1`, where each quay crane's plan follows a bar."""

    def told(instance):
        stock = [f"{pile.bay}: {pile.type} {pile.count}" for pile in instance.stock]
        stock += [f"{stack.bay}.{stack.row}: {' '.join(stack.containers)}" for stack in instance.stacks or ()]
        plans = [
            ", ".join(
                f"{tour.type} {tour.count}" for tour in instance.load_plan if (tour.quay_crane or 1) == n
            )
            for n in range(1, len(instance.quay_cranes or "1") + 1)
        ]
        return " | ".join(["; ".join(stock), *plans])

    return told
