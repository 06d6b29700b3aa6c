"""Using a session as its page does."""

import time

from mulsrs.plans import JsonNode

PATIENCE_SECONDS = 60


def edit(session, part, key, value):
    session.edit(JsonNode({"part": part, "key": key, "value": value}))


def once(read, is_reached):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not is_reached(value := read()):
        assert time.monotonic() < deadline, value
        time.sleep(0.01)
    return value


def settled(session):
    return once(session.state, lambda state: state["run"]["phase"] in ("done", "failed"))


def kept(session, name):
    """The variant of the edits, with their final plan."""
    assert settled(session)["run"]["fault"] == ""
    session.keep(name)
    return session.shelf.variants.all()[-1]


def study(session, variant, kind, **values):
    """Its status when it has ended."""
    session.shelf.start_study(variant.number, kind, values)

    def status():
        [card] = [one for one in session.state()["variants"] if one["number"] == variant.number]
        return card["studies"][kind]

    return once(status, lambda status: status["phase"] != "running")
