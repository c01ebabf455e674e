"""Detail tables of the `attention` model."""

from manprint.tables.declaration import amount, flag, probability, text
from manprint.tables.models import detail_table

ATTENTION_REQUESTS = detail_table(
    "attention_requests",
    "What became of each kind of request. The five shares add up to 1",
    text("request", "The kind of request", required=True),
    amount("workload", "The case's workload, as a multiple of the stated traffic", required=True),
    amount("fatigue", "The case's fatigue multiplier", required=True),
    amount("requests", "Mean number raised in one period"),
    probability("prompt", "Share done correctly after waiting no longer than the prompt limit"),
    probability("delayed", "Share done correctly, but after a longer wait"),
    probability("wrong", "Share done with an error"),
    probability("forgotten", "Share never done, because their cues had faded"),
    probability("unfinished", "Share still in mind when the run stopped"),
    amount("delay", "Mean time from raising to completion, of those done", "hours"),
    amount("delay_median", "Median of that time", "hours"),
    amount("delay_p90", "90th percentile of that time", "hours"),
)
ATTENTION_CONTEXTS = detail_table(
    "attention_contexts",
    "Where the person's time went: means of one period",
    text("context", "The context whose action was taken", required=True),
    amount("actions", "Times that its action was taken"),
    amount("confusions", "Times that it was taken in mistake for a stronger context"),
    amount("errors", "Times that it was done with an error"),
    amount("hours", "Time spent on it", "hours"),
)
ATTENTION_TIMELINE = detail_table(
    "attention_timeline",
    "The actions of the first replication",
    text("context", "The context that was recognised", required=True),
    amount("start_hour", "When its action began, from the start of the period", "hours", required=True),
    amount("end_hour", "When it ended", "hours", required=True),
    amount("load", "Sum of the activations of the cues that it kept waiting"),
    flag("confused", "Whether it was taken in mistake for a stronger context"),
    text("error", "The error made, if any"),
)

TABLES = (ATTENTION_REQUESTS, ATTENTION_CONTEXTS, ATTENTION_TIMELINE)
