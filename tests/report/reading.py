"""A page as its reader has it, and a plan at other prices."""

import html
import re

from mulsrs.plans import build_plan, decisions_of


def text_of(page):
    without_code = re.sub(r"<(script|style)\b.*?</\1>", "", page.html(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", without_code)).split())


def repriced(plan, overrides):
    return build_plan(plan.case.with_overrides(overrides), decisions_of(plan))
