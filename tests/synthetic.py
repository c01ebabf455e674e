"""A synthetic field test with a known truth. `python -m tests.synthetic` writes the example study's worksheets."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from manprint.shipped import EXAMPLE_STUDIES
from manprint.study.record import Study
from manprint.study.settings import read_settings
from manprint.tables.worksheets import TABLES
from manprint.vocabulary import REPAIR_STEPS

FOLDER = EXAMPLE_STUDIES / "field-test"
SETTINGS = read_settings(FOLDER)[0]
EXAMPLE_SEED = 1988

SCORE_MEAN, SCORE_SD = 105.0, 14.0
# Logit of success by day at a score of 100, what night takes off it (None: not tested), and median minutes.
TASKS = {
    "Set up": (2.4, 0.4, 6.0),
    "Load keys": (1.1, 0.6, 4.0),
    "Send report": (2.3, 0.5, 1.5),
    "Change battery": (3.8, None, 0.8),
}
HAZARD, HAZARD_TASK, HAZARD_SHARE, HAZARD_EFFECT = "Pinched finger", "Load keys", 0.12, -1.2
# Failures per test, the tests' worth of use that the count covers, logit of P_m, and each step's median minutes.
FAILURES = {
    ("Transceiver", "No output"): (24, 1, -1.5, (8, 35, 15, 40, 12, 20, 8)),
    ("Transceiver", "Frequency drift"): (15, 1, -1.1, (8, 45, None, 15, 35, 20, 6)),
    ("Handset", "Keypad fault"): (18, 2, -2.3, (3, 6, 14, 20, None, 10, 3)),
    ("Antenna", "Broken lead"): (12, 2, -2.6, (4, 5, 12, 15, None, 8, 4)),
}
# The classes and charges of each failure mode's incidents, each entry as likely as the next.
SCORING = {
    "No output": (["SA", "EFF"], ["hardware", "hardware", "software", "crew"]),
    "Frequency drift": (["EFF", "NEFF"], ["hardware", "hardware", "maintainer"]),
    "Keypad fault": (["EFF", "NEFF", "NEFF"], ["hardware"]),
    "Broken lead": (["SA", "EFF"], ["hardware", "crew", "crew"]),
}
# Hours between actions, logit of P_m, and median minutes.
SERVICES = {("Transceiver", "Weekly service"): (168, -2.8, 40), ("Antenna", "Monthly inspection"): (720, -3.2, 15)}
STOPPED_TASK, STOPPED_AT = "Load keys", 6.0
TIME_SOLDIER_SD, TIME_SD = 0.12, 0.35
NOTES = {
    "Set up": "Antenna lead put in the data socket",
    "Load keys": "Lost the place in the key menu",
    "Send report": "Sent before the grid was complete",
    "Change battery": "Latch left open",
}
# Points that each item of SUS adds to a soldier's liking.
SUS_ITEMS = np.array([0.2, -0.7, 0, 0.3, 0.1, 0.2, 0, -0.2, 0.2, -0.6])
TLX_ITEMS = ("mental", "physical", "temporal", "performance", "effort", "frustration")
FINDINGS = [
    ("Load keys", "Handset", "Keypad A", "Data entry errors", "The key menu is five levels deep and has no prompts"),
    ("Load keys", "Handset", "Keypad A", "Safety", "The fill port's cover snaps shut on fingers"),
    ("Load keys", "Handset", "Keypad B", "Data entry errors", "The keys are too close together for gloves"),
    ("Set up", "Transceiver", "", "Labelling", "The antenna and data sockets look alike at night"),
    ("", "Transceiver", "", "Maintenance", "The self-test passes a set whose frequency still drifts"),
]


@dataclass(frozen=True)
class Truth:
    """Slopes are per point of ST: on the logit of success, and on the log of time."""

    success_slope: float = 0.045
    time_slope: float = -0.008
    soldier_sd: float = 0.35
    soldier_task_sd: float = 0.25

    def chance(self, logit, score=None):
        """The mean chance of success over soldiers: all of them, or those with one score."""
        centre, spread = (SCORE_MEAN, SCORE_SD) if score is None else (score, 0)
        sd = np.linalg.norm([self.success_slope * spread, self.soldier_sd, self.soldier_task_sd])
        nodes, weights = np.polynomial.hermite_e.hermegauss(40)
        return weights @ special.expit(logit + self.success_slope * (centre - 100) + sd * nodes) / weights.sum()

    def hours(self, median_minutes, score=None):
        centre, spread = (SCORE_MEAN, SCORE_SD) if score is None else (score, 0)
        variance = (self.time_slope * spread) ** 2 + TIME_SOLDIER_SD**2 + TIME_SD**2
        return median_minutes / 60 * np.exp(self.time_slope * (centre - 100) + variance / 2)

    def p_success(self, task, condition, score=None):
        logit = TASKS[task][0] - (condition == "night") * (TASKS[task][1] or 0)
        share = HAZARD_SHARE * (task == HAZARD_TASK)
        return (1 - share) * self.chance(logit, score) + share * self.chance(logit + HAZARD_EFFECT, score)

    def e(self, condition, score=None):
        materiel = np.prod(list(SETTINGS.materiel[condition].values()))
        return materiel * np.prod([self.p_success(task, condition, score) for task in TASKS])

    def a_m(self, score=None):
        hours = SETTINGS.availability
        actions = [(count, logit, sum(filter(None, steps))) for count, _, logit, steps in FAILURES.values()]
        actions += [(hours.total_hours / period, logit, minutes) for period, logit, minutes in SERVICES.values()]
        down = sum(count * self.hours(minutes, score) for count, _, minutes in actions)
        works = np.average(
            [self.chance(-logit, score) for _, logit, _ in actions], weights=[each[0] for each in actions]
        )
        standby = hours.total_hours - hours.operating_hours - hours.aldt_hours - down
        return (hours.operating_hours + works * standby) / hours.total_hours


TRUTH = Truth()


class Crew:
    """Soldiers drawn from the population, and what they do."""

    def __init__(self, rng, truth, prefix, count, handicap=0.0, spanning=False):
        self.rng, self.truth = rng, truth
        self.names = np.array([f"{prefix}{number:02}" for number in range(1, count + 1)])
        standard = special.ndtri((rng.permutation(count) + 0.5) / count) if spanning else rng.normal(size=count)
        self.scores = (SCORE_MEAN + SCORE_SD * standard).round()
        self.skill = truth.success_slope * (self.scores - 100) + rng.normal(0, truth.soldier_sd, count) - handicap
        self.pace = truth.time_slope * (self.scores - 100) + rng.normal(0, TIME_SOLDIER_SD, count)
        self.knacks = {}

    def succeeds(self, job, logit, trials):
        if job not in self.knacks:
            self.knacks[job] = self.rng.normal(0, self.truth.soldier_task_sd, len(self.names))
        chance = special.expit(logit + np.repeat(self.skill + self.knacks[job], trials))
        return self.rng.random(len(chance)) < chance

    def minutes(self, median, trials):
        return (median * np.exp(self.rng.normal(np.repeat(self.pace, trials), TIME_SD))).round(2)

    def trials(self, task, condition, trials, logit, **columns):
        hazard = self.rng.random(len(self.names) * trials) < HAZARD_SHARE * (task == HAZARD_TASK)
        success = self.succeeds(task, logit + HAZARD_EFFECT * hazard, trials)
        noted = ~success & (self.rng.random(len(success)) < 0.25)
        return pd.DataFrame(
            {
                "participant": np.repeat(self.names, trials),
                "task": task,
                "condition": condition,
                "success": success,
                "time": self.minutes(TASKS[task][2] * (1.2 if condition == "night" else 1), trials),
                "hazard": np.where(hazard, HAZARD, None),
                "notes": np.where(noted, NOTES[task], None),
            }
            | columns
        )

    def maintenance(self, key, activity, trials, logit, medians):
        return pd.DataFrame(
            {"participant": np.repeat(self.names, trials), "equipment": key[0], activity: key[1]}
            | {name: self.minutes(median, trials) if median else np.nan for name, median in medians.items()}
            | {"operates": self.succeeds(key, -logit, trials)}
        )

    def personnel(self, specialties, trained):
        count, z = len(self.names), (self.scores - SCORE_MEAN) / SCORE_SD

        def like_st(correlation):
            return SCORE_MEAN + SCORE_SD * (correlation * z + np.sqrt(1 - correlation**2) * self.rng.normal(size=count))

        hours = 60 - 0.45 * (self.scores - 100) + self.rng.normal(0, 4, count)
        return pd.DataFrame(
            {
                "participant": self.names,
                "mos": np.resize(specialties, count),
                "afqt": np.clip(100 * special.ndtr((like_st(0.85) - 102) / 17), 1, 99).round(),
                "ST": self.scores,
                "EL": like_st(0.85).round(),
                "GT": like_st(0.6).round(),
                "training_hours": hours.round() if trained else np.nan,
            }
        )


def worksheets(seed, truth=TRUTH, operators=12, maintainers=10, trials=15, repairs=4, spanning=False):
    """The sheets as an evaluator would type them, with times in minutes.

    `spanning` picks soldiers evenly over the range of scores, as the handbook advises, rather than at random.
    """
    rng = np.random.default_rng(seed)
    crew, shop = (Crew(rng, truth, *group, spanning=spanning) for group in (("O", operators), ("M", maintainers)))
    tried = [crew.trials(task, "day", trials, logit) for task, (logit, _, _) in TASKS.items()]
    tried += [crew.trials(task, "night", trials, logit - dark) for task, (logit, dark, _) in TASKS.items() if dark]
    repaired = [
        shop.maintenance(key, "failure_mode", repairs, logit, dict(zip(REPAIR_STEPS, steps, strict=True)))
        for key, (_, _, logit, steps) in FAILURES.items()
    ]
    served = [
        shop.maintenance(key, "maintenance_type", repairs, logit, {"time": minutes})
        for key, (_, logit, minutes) in SERVICES.items()
    ]
    counts = [rng.poisson(count * covered) for count, covered, _, _ in FAILURES.values()]
    periods = [(None, None, None), (None, None, None), (None, 3000, "operating_hours"), (None, 18000, "miles")]
    rates = [(*key, count, *period) for key, count, period in zip(FAILURES, counts, periods, strict=True)]
    rates += [(*key, 1, period, None, None) for key, (period, _, _) in SERVICES.items()]
    backups = Crew(rng, truth, "B", 4, handicap=1.3)
    side = [
        crew.trials(HAZARD_TASK, "day", trials, TASKS[HAZARD_TASK][0] + gain, data_set="keypad trial", design=design)
        for design, gain in (("Keypad A", 0), ("Keypad B", 1.0))
    ]
    side += [
        backups.trials(task, "day", 10, logit, data_set="backup operators") for task, (logit, _, _) in TASKS.items()
    ]
    return {
        "operator_trials": pd.concat(tried, ignore_index=True),
        "side_trials": pd.concat(side, ignore_index=True),
        "corrective_maintenance": pd.concat(repaired, ignore_index=True),
        "preventive_maintenance": pd.concat(served, ignore_index=True),
        "personnel": pd.concat([crew.personnel(["11B", "25C"], True), shop.personnel(["94E", "25U"], False)]),
        "maintenance_rates": pd.DataFrame(
            rates, columns=["equipment", "activity", "count", "per_hours", "per_usage", "usage_unit"]
        ),
        "findings": pd.DataFrame(FINDINGS, columns=["task", "equipment", "design", "category", "finding"]),
    }


def log(seed, rates, radios=5):
    """The test's own failures, at constant rates. A count that covers just the test is the one in `rates`."""
    rng, hours, parts = np.random.default_rng([seed, 1]), SETTINGS.availability.operating_hours / radios, []
    names = [f"R{number}" for number in range(1, radios + 1)]
    for (key, (_, covered, _, steps)), typed in zip(FAILURES.items(), rates["count"], strict=False):
        count, (classes, charges) = rng.binomial(typed, 1 / covered), SCORING[key[1]]
        minutes = (sum(filter(None, steps)) * np.exp(rng.normal(0, TIME_SD, count))).round()
        scored = {"class": rng.choice(classes, count), "charged_to": rng.choice(charges, count)}
        place = {"system": rng.choice(names, count), "hours": rng.uniform(0, hours, count).round(1)}
        repair = {"time": minutes, "man_hours": (minutes / 60 * rng.integers(1, 3, count)).round(1)}
        repair["participant"] = [f"M{number:02}" for number in rng.integers(1, 11, count)]
        parts.append(pd.DataFrame(place | scored | {"equipment": key[0], "failure_mode": key[1]} | repair))
    miles = SETTINGS.availability.usage["miles"] / radios
    return {
        "incidents": pd.concat(parts).sort_values(["hours", "system"]),
        "exposure": pd.DataFrame({"system": names, "hours": hours, "miles": miles}),
    }


def questionnaires(seed, trials, side):
    """Operators like the radio less, and find a task harder, the more they failed by day."""
    rng = np.random.default_rng([seed, 2])

    def failures(rows, *keys):
        rates = 1 - rows.groupby(["participant", *keys], sort=False)["success"].mean()
        return rates.index.to_frame(index=False), rates.to_numpy()[:, None]

    def answers(centre, soldier_sd, item_sd, items):
        return rng.normal(centre, soldier_sd) + rng.normal(0, item_sd, (len(centre), items))

    by_day = trials[trials["condition"] == "day"]
    usability, rates = failures(by_day)
    liking = np.clip(answers(4.5 - 3 * rates, 0.3, 0.6, 10) + SUS_ITEMS, 1, 5).round()
    words = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])
    usability[[f"sus{item}" for item in range(1, 11)]] = words[np.where([1, 0] * 5, liking - 1, 5 - liking).astype(int)]
    workload, rates = failures(by_day, "task", "condition")
    workload[list(TLX_ITEMS)] = 5 * np.clip(answers(25 + 90 * rates, 8, 10, 6) / 5, 0, 20).round()
    keypads, rates = failures(side[side["design"].notna()], "task", "condition", "data_set", "design")
    keypads["bedford"] = np.clip(answers(2.5 + 10 * rates, 0, 0.8, 1), 1, 10).round()
    return {"survey_usability": usability, "survey_workload": workload, "survey_keypads": keypads}


def example_worksheets():
    sheets = worksheets(EXAMPLE_SEED, spanning=True)
    months = np.random.default_rng([EXAMPLE_SEED, 3]).integers(4, 61, len(sheets["personnel"]))
    sheets["personnel"] = sheets["personnel"].assign(months_served=months)
    sheets |= questionnaires(EXAMPLE_SEED, sheets["operator_trials"], sheets["side_trials"])
    return as_run(sheets) | log(EXAMPLE_SEED, sheets["maintenance_rates"])


def as_run(sheets):
    """With each trial's order, failing trials stopped at a limit, and each repair's delay. The truth is unchanged."""
    trials, repairs = sheets["operator_trials"], sheets["corrective_maintenance"]
    stopped = ~trials["success"] & (trials["task"] == STOPPED_TASK) & (trials["time"] > STOPPED_AT)
    order = trials.groupby(["participant", "task", "condition"]).cumcount() + 1
    mean_delay = 60 * SETTINGS.availability.aldt_hours / sum(count for count, *_ in FAILURES.values())
    delays = np.random.default_rng([EXAMPLE_SEED, 9]).exponential(mean_delay, len(repairs)).round()
    return sheets | {
        "operator_trials": trials.assign(time=trials["time"].mask(stopped, STOPPED_AT), timed_out=stopped, trial=order),
        "corrective_maintenance": repairs.assign(delay=delays),
    }


def study_of(sheets, settings=SETTINGS):
    """Typed sheets as a Study, without the trip through files. Times are in minutes."""

    def validated(table):
        sheet = pd.DataFrame(sheets.get(table.name, ())).rename(columns=str.lower)
        for column in sheet.columns.intersection(["time", "delay", *REPAIR_STEPS]):
            sheet[f"{column}_s"] = sheet.pop(column).astype(float) * 60
        return table.frame(sheet)

    return Study(settings, {table.name: validated(table) for table in TABLES})


def csv_text(sheet):
    flags = {column: sheet[column].map({True: "YES", False: "NO"}) for column in sheet.select_dtypes(bool)}
    return sheet.assign(**flags).to_csv(index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    for name, sheet in example_worksheets().items():
        (FOLDER / "worksheets" / f"{name}.csv").write_text(csv_text(sheet), encoding="utf-8")
