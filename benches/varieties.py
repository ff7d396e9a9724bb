"""Times sparse, large and parametric ideals. Run it with `python3 benches/varieties.py`, after `scripts/reproduce`."""

import json
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
SPARSE_IDEAL = "4*x*y^2 + 7 + 4*x^2*y*z^2, 28*y^2 - y*z^2/8 + z"
TWISTED_CUBIC = (
    "(x + t*y)*(z + t^2) - (y + t^3*z + 1)^2, (x + t*y)*(1 + t*x + y) - (y + t^3*z + 1)*(z + t^2),"
    "(y + t^3*z + 1)*(1 + t*x + y) - (z + t^2)^2"
)


def seconds(command: str, text: str, flags: list[str]) -> tuple[float, int]:
    """Give the best of three times of the whole process, and the number of maximal cells."""
    line = [str(ROOT / "target/release/experiments"), command, "-", "--format", "json", *flags]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        answer = subprocess.run(line, input=text, capture_output=True, text=True, check=True).stdout
        times.append(time.perf_counter() - start)
    return min(times), len(json.loads(answer)["cells"])


def main() -> None:
    """Print a line for each case, with the time of its easy twin if it has one."""
    for line in (ROOT / "experiments/tests/data/variety_reports.jsonl").read_text().splitlines():
        case = json.loads(line)
        own, cells = seconds("variety", case["text"], case["flags"])
        twin = f"; its twin {seconds('variety', **case['same_as'])[0]:.3f} s" if "same_as" in case else ""
        print(f"{case['name']}: {cells} cells in {own:.3f} s{twin}")
    own, cells = seconds("variety", TWISTED_CUBIC, ["--field", "Qt"])
    twin_time = seconds("variety", TWISTED_CUBIC.replace("t", "101"), ["--p", "101"])[0]
    print(f"twisted cubic: {cells} cells in {own:.3f} s; its twin {twin_time:.3f} s")
    own, cells = seconds("complex", SPARSE_IDEAL, ["--p", "2"])
    print(f"sparse complex: {cells} cells in {own:.3f} s, {1000 * own / cells:.2f} ms each")


if __name__ == "__main__":
    main()
