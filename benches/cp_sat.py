"""The flexible job shop as a model for Google's CP-SAT solver, to compare with. It needs PyPI's `ortools`."""

from collections import defaultdict

from ortools.sat.python import cp_model


def least_makespan(routes: list[list[list[tuple[int, int]]]], seconds: float) -> float | None:
    """With one thread. None if it finds no plan in that time."""
    model, uses = cp_model.CpModel(), defaultdict(list)
    horizon = sum(max(time for _, time in step) for route in routes for step in route)
    makespan = model.new_int_var(0, horizon, "")
    for route in routes:
        last = model.new_constant(0)
        for step in route:
            start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
            model.add(start >= last)
            chosen = [model.new_bool_var("") for _ in step]
            model.add_exactly_one(chosen)
            model.add(end == start + sum(time * is_chosen for (_, time), is_chosen in zip(step, chosen, strict=True)))
            for (machine, time), is_chosen in zip(step, chosen, strict=True):
                uses[machine].append(model.new_optional_fixed_size_interval_var(start, time, is_chosen, ""))
            last = end
        model.add(makespan >= last)
    for intervals in uses.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    return solver.objective_value if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
