"""The example `repair_shop` in SimPy."""

import random

import simpy

END = 40_320


def replicate(seed, machines=10, mean_life=300):
    """The metrics of one run."""
    draws = random.Random(seed)
    clock = simpy.Environment()
    mechanic = simpy.PreemptiveResource(clock)
    counts = {"parts": 0, "repairs": 0, "other": 0}

    def machine():
        life = draws.expovariate(1 / mean_life)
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
                life = draws.expovariate(1 / mean_life)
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

    for _ in range(machines):
        clock.process(machine())
    clock.process(other_jobs())
    clock.run(until=END)
    return counts | {"parts": counts["parts"] / machines}
