import mulsrs


def optimal(case, **options):
    return mulsrs.plan(case, service="optimal", threads=1, **options)


def objective_of(plan):
    counted = plan.metrics.external_cost_saved if plan.run.objective == "social" else 0
    return plan.metrics.system_cost - counted
