-- The estimates, intervals and verdicts that differ between two runs
CREATE OR REPLACE MACRO changes_between(earlier_run, later_run) AS TABLE
SELECT
    source,
    measure,
    subject,
    CASE WHEN a.run_id IS NULL THEN 'added' WHEN b.run_id IS NULL THEN 'removed' ELSE 'changed' END AS status,
    a.estimate AS earlier,
    b.estimate AS later,
    b.estimate - a.estimate AS change,
    a.ci_high - a.ci_low AS earlier_width,
    b.ci_high - b.ci_low AS later_width,
    a.verdict AS earlier_verdict,
    b.verdict AS later_verdict
FROM (SELECT * FROM estimate_history WHERE run_id = earlier_run) a
FULL JOIN (SELECT * FROM estimate_history WHERE run_id = later_run) b USING (source, measure, subject)
WHERE a.run_id IS NULL OR b.run_id IS NULL
    OR a.estimate IS DISTINCT FROM b.estimate
    OR a.ci_low IS DISTINCT FROM b.ci_low
    OR a.ci_high IS DISTINCT FROM b.ci_high
    OR a.verdict IS DISTINCT FROM b.verdict
ORDER BY source = 'model_results', source, measure, subject;
