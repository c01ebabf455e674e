"""Answers by enumeration, which share no code with the solver."""

import itertools
import math

from manprint.models.settings.expressions import names_in, parse


class Enumerated:
    """`is_true` takes the set of events that have happened."""

    def __init__(self, chances, is_true):
        self.chances = chances
        subsets = (
            frozenset(each) for size in range(len(chances) + 1) for each in itertools.combinations(chances, size)
        )
        self.truth = {subset: bool(is_true(subset)) for subset in subsets}

    def weight(self, happened, **held):
        chances = self.chances | held
        return math.prod(chance if event in happened else 1 - chance for event, chance in chances.items())

    def probability(self, **held):
        return math.fsum(self.weight(happened, **held) for happened, true in self.truth.items() if true)

    def relevant(self):
        return {e for e in self.chances if any(true != self.truth[each ^ {e}] for each, true in self.truth.items())}

    def cut_sets(self):
        return _minimal(happened for happened, true in self.truth.items() if true)

    def success_paths(self):
        return _minimal(frozenset(self.chances) - happened for happened, true in self.truth.items() if not true)

    def entries(self, failure_rates, repair_rates):
        """Each way in, as the event, whether it failed, and how often that happens per hour."""
        for happened in (each for each, true in self.truth.items() if not true):
            for event in (each for each in self.chances if self.truth[happened ^ {each}]):
                rate = repair_rates[event] if event in happened else failure_rates[event]
                yield event, event not in happened, self.weight(happened) * rate


def _minimal(sets):
    sets = list(sets)
    return {each for each in sets if not any(other < each for other in sets)}


def random_gates(generator, events, negation):
    """Gates that share operands, as text, and the last one as a Python function."""
    texts, rules = {}, {event: lambda happened, event=event: event in happened for event in events}
    sorts = ["and", "or", "and", "or", "vote"] + ["not", "xor"] * negation
    unused = list(events)
    for position in range(generator.randint(2, 8)):
        # Fresh operands make modules, and used ones make sharing.
        operands = [
            unused.pop(generator.randrange(len(unused)))
            if unused and generator.random() < 0.7
            else generator.choice(list(rules))
            for _ in range(generator.randint(2, 4))
        ]
        sort, least, name = generator.choice(sorts), generator.randint(1, len(operands)), f"g{position}"
        texts[name], test = {
            "and": (" and ".join(operands), all),
            "or": (" or ".join(operands), any),
            "xor": (" xor ".join(operands), lambda values: sum(values) % 2),
            "not": (" and not ".join(operands[:2]), lambda values: values[0] and not values[1]),
            "vote": (f"{least} of ({', '.join(operands)})", lambda values, least=least: sum(values) >= least),
        }[sort]
        parts = [rules[operand] for operand in operands]
        rules[name] = lambda happened, test=test, parts=parts: bool(test([part(happened) for part in parts]))
        unused.append(name)
    return texts, name, rules[name]


def sets_of(rows):
    return [frozenset(names_in(parse(f"1 of ({row['events']})")) if row["events"] else ()) for row in rows]
