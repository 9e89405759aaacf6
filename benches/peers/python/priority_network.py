"""The example `priority_network` in Ciw."""

from statistics import fmean

import ciw

END, WARMUP = 3300, 300


def replicate(seed, rate_a=0.5, rate_b=1.0):
    """The metrics of one run."""
    exponential = ciw.dists.Exponential
    rows = [[0.0, 0.7, 0.3], [0.0, 0.0, 0.6], [0.0, 0.0, 0.0]]
    network = ciw.create_network(
        arrival_distributions={"A": [exponential(rate_a), None, None], "B": [exponential(rate_b), None, None]},
        service_distributions={
            "A": [exponential(1.0), exponential(0.8), exponential(1.0)],
            "B": [exponential(1.0), exponential(0.6), exponential(1.0)],
        },
        reneging_time_distributions={"A": [None] * 3, "B": [exponential(0.2), None, None]},
        routing={"A": rows, "B": rows},
        priority_classes=({"A": 0, "B": 1}, [False, "resume", False]),
        number_of_servers=[2, 2, ciw.Schedule(numbers_of_servers=[2, 1], shift_end_dates=[40, 60])],
        queue_capacities=[6, 2, float("inf")],
    )
    ciw.seed(seed)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(END)
    records = [record for record in simulation.get_all_records() if record.exit_date > WARMUP]
    served = [record for record in records if record.record_type == "service"]

    metrics = {"blocked1": fmean(record.time_blocked for record in served if record.node == 1)}
    for node in (1, 2, 3):
        for name in "AB":
            visits = (record for record in served if (record.node, record.customer_class) == (node, name))
            metrics[f"stay{node}{name.lower()}"] = fmean(visit.exit_date - visit.arrival_date for visit in visits)
    for metric, kind in [("lost", "rejection"), ("reneged", "renege"), ("preempted", "interrupted service")]:
        metrics[metric] = sum(record.record_type == kind for record in records) / (END - WARMUP)
    return metrics
