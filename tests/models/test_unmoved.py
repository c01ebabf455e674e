import pickle

from manprint.models.replication.unmoved import Unmoved, joined_by_cause

AIM, LOAD = "p_success/day/Aim", "p_success/day/Load"


def test_a_model_gives_one_note_for_each_cause_with_all_its_cases():
    notes = {
        Unmoved("all did alike", {"ST": [AIM]}): ["ST=90", "ST=100"],
        "Another note.": ["ST=90"],
        Unmoved("it splits", {"ST": [LOAD]}): ["ST=90"],
        Unmoved("all did alike", {"GT": [AIM]}): ["GT=90"],
        Unmoved("it splits", {"GT": [AIM, LOAD]}): ["GT=90"],
    }
    assert joined_by_cause(pickle.loads(pickle.dumps(notes))) == {
        "Left as tested whatever the ST or GT score, since all did alike: success at 'Aim' (day).": [
            *("ST=90", "ST=100", "GT=90")
        ],
        "Another note.": ["ST=90"],
        "Left as tested for at least one score (ST or GT), since it splits: success at 'Load' (day) and 'Aim' (day). "
        "The table regressions shows which.": ["ST=90", "GT=90"],
    }
