"""The example `repair_shop` in SimPy, at its default parameters."""

import random

import simpy

MACHINES, LIFE, END = 10, 300, 40_320


def replicate(seed):
    """The metrics of one run."""
    draws = random.Random(seed)
    clock = simpy.Environment()
    mechanic = simpy.PreemptiveResource(clock)
    counts = {"parts": 0, "repairs": 0, "other": 0}

    def machine():
        life = draws.expovariate(1 / LIFE)
        while True:
            work = draws.gauss(10, 2)
            if work <= 0:
                continue
            while life < work:
                yield clock.timeout(life)
                work -= life
                with mechanic.request(priority=0) as turn:
                    yield turn
                    yield clock.timeout(30)
                counts["repairs"] += 1
                life = draws.expovariate(1 / LIFE)
            yield clock.timeout(work)
            life -= work
            counts["parts"] += 1

    def other_jobs():
        left = 30
        while True:
            with mechanic.request(priority=1) as turn:
                yield turn
                began = clock.now
                try:
                    yield clock.timeout(left)
                    counts["other"] += 1
                    left = 30
                except simpy.Interrupt:
                    left -= clock.now - began

    for _ in range(MACHINES):
        clock.process(machine())
    clock.process(other_jobs())
    clock.run(until=END)
    return counts | {"parts": counts["parts"] / MACHINES}
