"""Times two examples beside their twins in Ciw and SimPy, on one thread, and checks that they agree.

    pip install -r benches/peers/python/requirements.txt
    cargo build --release -p devs-models --example priority_network --example repair_shop
    python benches/peers/python/compare.py target/release/examples
"""

import csv
import subprocess
import sys
import time
from pathlib import Path
from statistics import fmean, median, stdev

import priority_network
import repair_shop

ROUNDS = 5


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def run_example(program, replications):
    options = ["--replications", str(replications), "--threads", "1", "--format", "csv"]
    output = subprocess.run([program, "run", *options], capture_output=True, text=True, check=True).stdout
    return {row["metric"]: float(row["mean"]) for row in csv.DictReader(output.splitlines())}


def compare(peer, twin, our_runs, their_runs):
    """The two take turns. Our time is that of the whole command, and theirs leaves out Python's start."""
    program = Path(sys.argv[1]) / twin.__name__
    ours, theirs, results = [], [], []
    for turn in range(ROUNDS):
        means, seconds = timed(lambda: run_example(program, our_runs))
        ours.append(seconds / our_runs)
        seeds = range(turn * their_runs, (turn + 1) * their_runs)
        runs, seconds = timed(lambda: [twin.replicate(seed) for seed in seeds])
        theirs.append(seconds / their_runs)
        results += runs
    for metric, mean in means.items():
        values = [result[metric] for result in results]
        error = stdev(values) * (1 / len(values) + 1 / our_runs) ** 0.5
        if abs(fmean(values) - mean) > 4.5 * error:
            sys.exit(f"{metric} is {mean} here, but {fmean(values)} ± {error} in {peer}")
    ratio = median(their / our for their, our in zip(theirs, ours))
    print(f"| {twin.__name__} | {peer} | {1e3 * median(theirs):.0f} | {1e3 * median(ours):.2f} | {ratio:.0f} |")


print("| example | peer | its run, ms | ours, ms | ratio |\n|---|---|--:|--:|--:|")
compare("Ciw", priority_network, 100, 3)
compare("SimPy", repair_shop, 100, 6)
