"""Seeded random fleets that use every feature."""

import random

ROLES = ["driver", "fitter", "leader"]


class RandomFleet(random.Random):
    """Whole and zero times are common, so that events often coincide."""

    def time(self, scale):
        mean = self.uniform(0.1, scale)
        return self.choice(
            [
                0,
                round(mean),
                {"distribution": "exponential", "mean": mean},
                {"distribution": "uniform", "low": 0, "high": mean},
            ]
        )

    def some(self, share=0.5, **settings):
        return {name: value for name, value in settings.items() if self.random() < share}

    def job(self):
        return self.some(
            0.35,
            spare="bolt",
            mechanics=self.randint(0, 2),
            services=[["tow", "drag"]],
            delay=self.time(2),
            repair_at=self.choice(["field", "base"]),
            repair_when=self.sample(["operating", "operable", "inoperable"], 2),
            failed_repair=0.3,
            noticed_after=self.time(5),
            priority=self.randint(0, 2),
        )

    def service(self):
        settings = self.some(0.4, fixed_dates=True, only_if=self.choice(["p", "q", "p and light"]))
        return {"every": self.randint(3, 40), "time": self.time(2)} | self.job() | settings

    def units(self):
        standby = self.some(dormant=self.choice([0, 0.5]), switch_fails=0.3, hidden="standby")
        return self.choice([{}, {}, {"count": 2}, {"count": 3, "need": self.randint(1, 2)} | standby])

    def shift(self):
        hours = self.sample(range(24), 2)
        return {"from": hours[0], "to": hours[1]} | self.some(days=self.randint(1, 6), overtime=self.choice([1, 30]))

    def part(self):
        life = self.choice(
            [self.randint(1, 30), {"distribution": "weibull", "shape": 1.5, "scale": self.uniform(5, 60)}]
        )
        more = self.some(0.3, preventive=self.service(), random_age=True, hidden=True)
        more |= self.some(0.2 * isinstance(life, dict), restores=self.choice([0.2, 0.7]))
        return {"life": life, "repair": self.time(6)} | self.job() | self.units() | more

    def stock(self, scale):
        repair = {"time": self.time(9)} | self.some(mechanics=self.randint(0, 2), priority=2, scrapped=0.2)
        repair |= self.choice([{}, {"to_depot": 0.3, "depot_time": self.time(30)}])
        settings = self.some(lead_time=self.time(20)) | self.some(0.5 * (scale == 1), repair=repair)
        return {"level": self.randint(0, 4) * scale, "lot": self.randint(1, 2) * scale} | settings

    def system(self):
        fuel = {"capacity": 20, "usage": self.uniform(0, 3)} | self.some(0.7, reorder_at=self.randint(0, 10), lot=5)
        parts = {"p": self.part() | {"spare": "bolt"}, "q": self.part() | self.some(spare="nut")}
        inspection = self.service() | self.choice([{"inspects": {"p": 0.7, "q": 1}}, {"renews": ["p", "q"]}])
        return {"parts": parts, "external": "light"} | self.some(
            preventive={"check": inspection},
            cannibalise={"time": self.time(2)},
            consumables={"fuel": fuel | self.some(0.2, generation=1, generated_when="inoperable")},
            crew="driver",
            damage="fire",
            stock={"bolt": self.stock(1), "fuel": self.stock(10)},
            functions={"work": self.choice(["p or q", "p and light", "1 of (p, q, light)", "not p or q"])},
        )

    def connection(self, **settings):
        return settings | self.some(delay=self.time(4), at="field", nearest=True, one_at_a_time=True, priority=2)

    def pool(self):
        return {"mechanics": self.randint(0, 3), "person": "fitter"} | self.some(
            carried_by="wrecker", shift=self.shift()
        )

    def content(self):
        content = self.ordinary_content()
        if self.random() < 0.4:  # two scarce spares, without which few systems ever cannibalise
            system = content["types"]["a"]
            system["parts"]["q"]["spare"], system["cannibalise"] = "nut", {"time": self.time(2)}
            content["stores"]["depot"]["bolt"] |= {"level": 0, "lead_time": 30}
            content["duration"], content["force"]["a"], content["damage"]["fire"]["kill"] = 300, 6, 0.005
        return content

    def ordinary_content(self):
        def counts():
            return {"a": self.randint(0, 3), "b": self.randint(0, 2)}

        person = {"error_rate": 0.2, "reset": self.time(2), "catastrophic": self.choice([0, 0.02])}
        segments = [
            {"hours": self.randint(1, 30), "place": "base", "state": self.choice(["operating", "operable"])},
            {"hours": self.uniform(1, 30), "utilisation": self.choice([1, 0.4]), "conditions": {"storm": 0.5}},
        ]
        return {
            "kind": "fleet",
            "duration": self.choice([0.5, 20, 150, 400]),
            "replications": 6,
            "seed": self.randrange(100),
            "force": {"left": counts(), "right": counts() | {"leader": 1}, "a": 1, "wrecker": 1},
            "types": {
                "a": self.system() | self.some(references={"help": "wrecker"}),
                "b": self.system(),
                "wrecker": self.system() | {"provides": "tow", "crew": "driver", "damage": "fire"},
                "leader": {"person": "leader", "damage": "fire"},
            },
            "people": {role: person | self.some(0.8, replacement=self.time(9), recovery=1) for role in ROLES},
            "ordering": self.some(
                chain={"by": "leader", "forgotten": 0.2, "wrong": 0.2, "noticed_after": self.time(4)}
            ),
            "pools": {"shop": self.pool(), **self.some(0.3, nights=self.pool())},
            "services": {"tow": {"time": self.time(2), "moves_to": "base"}, "drag": {"time": self.time(4)}},
            "stores": {"depot": {"bolt": self.stock(1), "fuel": self.stock(10), "nut": {"level": 1, "lead_time": 50}}},
            "connections": self.some(
                own=self.connection(**{"from": "self"}),
                near=self.connection(),
                back=self.connection(**{"from": "depot", "for": "restocking"}),
            ),
            "scenarios": {"week": segments},
            "conditions": {
                "storm": self.some(failure_rate=3, ageing=2, usage=2, stress=3, external_down="light", damage_rate=0)
            },
            "damage": {"fire": {"rate": 0.05, "kill": 0.05, "branches": {"p": 0.3, "driver": 0.3, "fitter": 0.6}}},
        }
