"""A day worked by hand. Its case, plan and schedule are also the frozen sample of format 1.

Line 1 runs A-B-C and line 2 B-E. At 08:00 and at 12:00, 150 parcels for K (by C, within 1 h) and
60 for M (by B and E, within 2 h) are ready, and reach A six minutes later. A train holds 100.

- t1 and t3 each bring 100 of K's on time. The other 100 wait for t4, which does not call at B.
- t2 and u1 bring the morning's 60 for M on time.
- t3 reaches B too late for u2. So 40 of the midday's for M fill tomorrow's t2, and 20 are missed.
"""

from pathlib import Path

import mulsrs

FROZEN = Path(__file__).with_name("format-1")
CASE = FROZEN / "case"
PLAN = FROZEN / "plan.json"
SCHEDULE = FROZEN / "schedule.json"
PILOT_PLAN = Path(__file__).with_name("pilot-networked.json")


def plan():
    return mulsrs.load_plan(mulsrs.load(CASE), PLAN)


def schedule(**settings):
    overrides = {f"trains.{name}": value for name, value in ({"capacity": 100} | settings).items()}
    return mulsrs.schedule(plan(), overrides=overrides)
