"""Which of a catalogue's sentences a brief's figures bear out."""

from collections.abc import Iterator
from typing import NamedTuple

from mulsrs.studies.brief.catalogue import Translator
from mulsrs.studies.brief.record import BriefRecord, Scheme, SwitchingValue

_ASSUMPTIONS_SHOWN = 7


class Headline(NamedTuple):
    figure: str
    label: str
    details: list[str]


class Wording:
    def __init__(self, record: BriefRecord, language: str) -> None:
        self.record = record
        self.say = Translator(language, record.currency)
        self.scheme: Scheme = record.pilot or record
        """The one whose tariff, sites and trains are told."""
        self.pays_now = record.gain > record.pays_above

    def verdict(self) -> str:
        record, say = self.record, self.say
        parcels = say.whole(record.parcels_by_metro)
        if not record.parcels_by_metro or not record.gain:
            finding = say("verdict.no_gain")
        elif record.gain > 0:
            finding = say("verdict.gains", parcels=parcels, gain=say.money(record.gain))
        else:
            finding = say("verdict.loses", parcels=parcels, loss=say.money(-record.gain))
        return say.sentences([finding, *self._grounds()])

    def conditions(self) -> str:
        """The nearest switching value, and what the verdict holds for."""
        record, say = self.record, self.say
        sentences = []
        if record.switching_values[0].factor is not None:
            outcome = "stop" if self.pays_now else "matter" if record.pays_above else "start"
            change = self.change(record.switching_values[0])
            sentences.append(say(f"verdict.would_{outcome}", change=change))
        if record.share_without_trucks:
            share = say.percent(record.share_without_trucks)
            sentences.append(say("verdict.no_trucks", share=share))
        if record.objective == "social":
            sentences.append(say("verdict.social"))
        if record.min_parcels:
            sentences.append(say("verdict.min_parcels", parcels=say.whole(record.min_parcels)))
        if not record.trains_checked:
            sentences.append(say("verdict.no_trains"))
        return say.sentences(sentences)

    def headlines(self) -> Iterator[Headline]:
        record, say = self.record, self.say
        a_year = [say("figures.gain_a_year", sum=say.money(record.gain_a_year))]
        details = [self.gain_range(), *(a_year if record.gain else [])]
        yield Headline(say.money(record.gain), say("figures.gain"), details)
        share = say.percent(record.metro_share)
        of_all = say("figures.of_all", share=share, parcels=say.whole(record.parcels))
        yield Headline(say.whole(record.parcels_by_metro), say("figures.by_metro"), [of_all])
        if record.parcels_by_metro:
            for name, change in record.changes.items():
                against = say("figures.against_road", share=self.signed_share(change.share))
                figure = _signed(say.amount(change.amount), change.amount)
                yield Headline(figure, say(f"figures.{name}"), [against])
            return
        if record.road_saving > 0:
            how = say("figures.road_saving_how")
            yield Headline(say.money(record.road_saving), say("figures.road_saving"), [how])
        if record.pilot and record.pilot.gain < 0:
            size = say("figures.pilot_size", parcels=say.whole(record.pilot.parcels_by_metro))
            yield Headline(say.money(-record.pilot.gain), say("figures.pilot_cost"), [size])

    def gain_range(self) -> str:
        say = self.say
        least, most = (None if end is None else say.price(end) for end in self.record.gain_range)
        if most and least != most and not self.record.parcels_by_metro:
            return say("figures.at_most", most=most)
        if least and most:
            return say(
                "figures.exact" if least == most else "figures.range", least=least, most=most
            )
        side = "at_least" if least else "at_most" if most else "no_range"
        return say(f"figures.{side}", least=least, most=most)

    def tariff(self) -> list[str]:
        """The finding, and then what explains it."""
        tariff, say = self.scheme.tariff, self.say
        if tariff is None:
            return [say("tariff.nothing")]
        if tariff.subsidy:
            subsidy, a_day = say.money(tariff.subsidy), say.money(tariff.subsidy_a_day)
            needs = "tariff.needs" if tariff.most > 0 else "tariff.needs_free"
            sentences = [
                say("tariff.none_suits", subsidy=subsidy, a_day=a_day),
                say(needs, least=say.money(tariff.least), most=say.money(tariff.most)),
            ]
        else:
            sentences = [self._span("tariff.suits_both", tariff.least, tariff.most)]
            if tariff.least_per_cage is not None and tariff.most_per_cage is not None:
                a_cage = self._span("tariff.a_cage", tariff.least_per_cage, tariff.most_per_cage)
                sentences.append(a_cage)
            sentences.append(say("tariff.explained"))
        if self.record.pilot:
            pilot = say("tariff.pilot", parcels=say.whole(self.scheme.parcels_by_metro))
            sentences[0] = say.sentences([pilot, sentences[0]])
        if others := self.scheme.external_gain:
            key = "tariff.others" if others > 0 else "tariff.others_harmed"
            sentences.append(say(key, sum=say.money(abs(others))))
        return sentences

    def at_tariff(self) -> str:
        results, say = self.scheme.at_tariff, self.say
        if results is None or self.scheme.tariff is None:
            return ""
        operator, carrier = (
            say("tariff.makes" if result >= 0 else "tariff.loses", sum=say.money(abs(result)))
            for result in (results.operator, results.carrier)
        )
        price = say.money(results.tariff)
        return say("tariff.at_tariff", tariff=price, operator=operator, carrier=carrier)

    def building(self) -> Iterator[str]:
        """A paragraph for each side, and one for the trains."""
        scheme, say = self.scheme, self.say
        if not scheme.sites:
            yield say("build.nothing")
        kinds_of = {
            "operator": ("entries", "stations", "hubs"),
            "carrier": ("terminals", "lockers"),
        }
        for side, kinds in kinds_of.items():
            built = {kind: scheme.built[kind] for kind in kinds if scheme.built[kind]}
            if built:
                sites = say.series(say.counted(f"build.{kind}", n) for kind, n in built.items())
                capital = scheme.capital[side]
                up_front = say("build.capital", sum=say.money(capital)) if capital else ""
                yield say.sentences([say(f"build.{side}", sites=sites), up_front])
        if scheme.trains:
            trains = say.counted("build.trains", scheme.trains)
            cages = say.counted("build.cages", scheme.cages or 0)
            yield say(
                f"build.{'in_cages' if scheme.cages else 'on_trains'}", trains=trains, cages=cages
            )

    def futures(self) -> list[str]:
        """The finding, and then what explains it."""
        futures, say = self.record.futures, self.say
        if not self.record.sites and not futures.paying:
            return [say("futures.nothing_built", count=say.whole(futures.count))]
        low, high = say.price(futures.gain_p10), say.money(futures.gain_p90)
        spreads = {kind: say.amount(factor) for kind, factor in futures.spreads.items()}
        return [
            self._of_the_futures("futures.paying"),
            say("futures.spread", low=low, high=high),
            say("futures.failed", count=say.whole(futures.failed)) if futures.failed else "",
            say("futures.method", **spreads),
        ]

    def change(self, value: SwitchingValue) -> str:
        """As in "a fall of 20% in the cost of trucks"."""
        key = "switching.rise" if value.change > 0 else "switching.fall"
        moved = self.say(f"inputs.{value.input}.within")
        return self.say(key, share=self.say.percent(abs(value.change)), input=moved)

    def switching_title(self) -> str:
        return self.say("switching.title_stop" if self.pays_now else "switching.title_start")

    def switching_method(self) -> str:
        say, hurdle = self.say, self.record.pays_above
        worth_having = say("switching.hurdle", sum=say.money(hurdle)) if hurdle else ""
        return say.sentences([say("switching.method"), worth_having])

    def truck_ban(self) -> str:
        ban, say = self.record.truck_ban, self.say
        if ban is None:
            return ""
        if ban.gain <= 0:
            return say("switching.ban_fails")
        parcels, gain = say.whole(ban.parcels_by_metro), say.money(ban.gain)
        return say("switching.ban", parcels=parcels, gain=gain, extra=say.money(ban.extra_cost))

    def dear_pairs(self) -> str:
        dear, say = self.record.dear_pairs, self.say
        if dear is None:
            return ""
        parcels, cost = say.percent(dear.share_of_parcels, 1), say.percent(dear.share_of_cost)
        return say("verdict.dear_pairs", parcels=parcels, cost=cost)

    def assumptions(self) -> str:
        ours, say = self.record.assumptions, self.say
        counts = {"assumed": ours.assumed, "published": ours.published}
        return say.sentences(
            [
                say("assumptions.demand") if ours.demand_is_estimated else "",
                say("assumptions.overrides") if self.record.overrides else "",
                *(say.counted(f"assumptions.{kind}", n) for kind, n in counts.items() if n),
                say("assumptions.advice" if ours.figures else "assumptions.none"),
            ]
        )

    def assumed_figures(self) -> list[str]:
        say = self.say
        values = {figure.setting: figure.value for figure in self.record.assumptions.figures}
        nothing = say("assumptions.nothing")
        phrases = [
            phrase.format(money=say.money(value) if value else nothing, number=say.amount(value))
            for setting, phrase in say.entries["assumptions"]["figures"].items()
            if isinstance(value := values.get(setting), float | int)
        ]
        return phrases[:_ASSUMPTIONS_SHOWN]

    def signed_share(self, share: float) -> str:
        return _signed(self.say.percent(share), share)

    def _grounds(self) -> Iterator[str]:
        record, say = self.record, self.say
        _, most = record.gain_range
        if record.verdict == "pays":
            yield self._of_the_futures("verdict.lasts")
        elif record.verdict == "does_not_pay" and most is not None and most > 0:
            threshold = say.percent(record.thresholds["share_of_today"], 1)
            yield say("verdict.too_small", most=say.money(most), threshold=threshold)
        elif record.verdict == "does_not_pay" and not record.parcels_by_metro:
            yield say("verdict.none_possible")
        if "futures" in record.left_open_by:
            yield self._of_the_futures("verdict.may_not_last")
        if "gap" in record.left_open_by:
            if record.gain > 0:
                yield say("verdict.road_unproven")
            elif most is None:
                yield say("verdict.no_bound")
            else:
                yield say("verdict.metro_unproven", most=say.money(most))

    def _of_the_futures(self, key: str) -> str:
        futures, say = self.record.futures, self.say
        return say(key, paying=say.whole(futures.paying), count=say.whole(futures.count))

    def _span(self, key: str, least: float, most: float) -> str:
        return self.say(key, least=self.say.price(least), most=self.say.money(most))


def _signed(text: str, value: float) -> str:
    return f"+{text}" if value > 0 else text
