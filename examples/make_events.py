"""Makes events.csv from network.csv: `netrate simulate` draws the stories, and this gives them dates."""

import csv
import random
import subprocess
from datetime import datetime, timedelta
from pathlib import Path

HERE = Path(__file__).parent
STORIES = 400
FIRST_DAY = datetime(2025, 3, 1)
DAYS = 60


def main() -> None:
    flags = f"--model fading:0.25 --cascades {STORIES} --horizon {DAYS} --seed 1".split()
    simulated = subprocess.check_output(["netrate", "simulate", HERE / "network.csv", *flags], text=True)
    generator = random.Random(1)
    starts = sorted(DAYS * generator.random() for _ in range(STORIES))
    events = sorted(
        (starts[int(row["cascade"])] + float(row["time"]), int(row["cascade"]) + 1, row["node"])
        for row in csv.DictReader(simulated.splitlines())
    )
    with (HERE / "events.csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["story", "outlet", "published"])
        for day, story, outlet in events:
            if day < DAYS:
                table.writerow([f"story {story}", outlet, f"{FIRST_DAY + timedelta(day):%Y-%m-%d %H:%M}"])


if __name__ == "__main__":
    main()
