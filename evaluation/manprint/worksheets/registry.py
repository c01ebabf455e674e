"""Every worksheet, in the order of the blank workbook. Of two that fit a sheet equally well, the earlier is taken."""

from manprint.worksheets.kinds import findings, incidents, personnel, rates, summaries, surveys, trials

FORMS = (
    trials.OPERATOR_TRIALS,
    trials.CORRECTIVE_MAINTENANCE,
    trials.PREVENTIVE_MAINTENANCE,
    personnel.PERSONNEL,
    rates.MAINTENANCE_RATES,
    summaries.OPERATOR_SUMMARY,
    summaries.CORRECTIVE_SUMMARY,
    summaries.PREVENTIVE_SUMMARY,
    findings.FINDINGS,
    incidents.INCIDENTS,
    incidents.EXPOSURE,
    surveys.SURVEYS,
)
