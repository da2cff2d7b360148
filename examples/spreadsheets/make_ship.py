"""Makes up ship.stock.csv and ship.plan.csv: a yard of three blocks, and one ship's load list."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

BLOCKS, BAYS, ROWS, TIERS = ("A1", "A2", "A3"), 25, 6, 5
PORTS = ("CNSHA", "HKHKG", "JPYOK", "KRPUS", "SGSIN", "TWKHH")
chance = random.Random(1)


def stock() -> list[dict[str, str]]:
    """Twenty boxes a bay, of one length, and mostly for this ship and for two ports."""
    boxes = []
    numbers = iter(chance.sample(range(10**7), len(BLOCKS) * BAYS * 20))
    for block in BLOCKS:
        for bay in range(1, BAYS + 1):
            size, ports, heights = chance.choice(["22G1", "45G1"]), chance.sample(PORTS, 2), [0] * ROWS
            for _ in range(20):
                row = chance.choice([row for row in range(ROWS) if heights[row] < TIERS - 1])
                heights[row] += 1
                vessel = chance.choices(["ALFA", "BETA", "TRUCK"], [82, 13, 5])[0]
                boxes.append(
                    {
                        "Unit Nbr": f"ZZZU{next(numbers):07}",
                        "Type ISO": size,
                        "Category": "Import" if vessel == "TRUCK" else "Export",
                        "Position": f"Y-TML-{block}.{bay:02}.{row + 1}.{heights[row]}",
                        "POD": "VNSGN" if vessel == "TRUCK" else chance.choice(ports),
                        "O/B Actual Visit": vessel,
                        "Weight (kg)": str(chance.randrange(4000, 28000, 100)),
                    }
                )
    return sorted(boxes, key=lambda box: box["Unit Nbr"])


def plan(boxes: list[dict[str, str]]) -> list[dict[str, str]]:
    """The plan of a careful planner: a yard crane and a block for each quay crane, bay by bay, top first."""
    moves = []
    for number, block in enumerate(BLOCKS, 1):
        own = [box for box in boxes if box["O/B Actual Visit"] == "ALFA" and block in box["Position"]]
        hatches = chance.sample(PORTS, len(PORTS))
        own.sort(
            key=lambda box: (
                hatches.index(box["POD"]),
                box["Type ISO"],
                box["Position"][:11],
                -int(box["Position"][-1]),
            )
        )
        for turn, box in enumerate(own):
            moment = datetime(2026, 3, 9, 22) + timedelta(seconds=150 * turn)
            head = {"Crane": f"QC{number}", "Seq": str(turn + 1), "Move Time": f"{moment:%Y-%m-%d %H:%M}"}
            kept = {key: box[key] for key in ("Unit Nbr", "Type ISO", "POD", "O/B Actual Visit")}
            moves.append(head | kept | {"Fetch CHE": f"RTG{number}"})
    return moves


if __name__ == "__main__":
    yard = stock()
    for name, rows in (("stock", yard), ("plan", plan(yard))):
        with Path(__file__).with_name(f"ship.{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([rows[0], *map(dict.values, rows)])
