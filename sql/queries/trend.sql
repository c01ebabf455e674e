-- How E, A_M and the requirements moved from run to run as data came in
SELECT
    source,
    measure,
    subject,
    run_id,
    started_at,
    coalesce(operators.trials, 0) AS operator_trials,
    coalesce(maintainers.repairs, 0) AS repairs,
    estimate,
    ci_low,
    ci_high,
    ci_high - ci_low AS width,
    verdict
FROM estimate_history
JOIN runs USING (run_id)
LEFT JOIN (SELECT run_id, count(*) AS trials FROM history.operator_trials GROUP BY run_id) operators USING (run_id)
LEFT JOIN (SELECT run_id, count(*) AS repairs FROM history.corrective_maintenance GROUP BY run_id) maintainers
    USING (run_id)
WHERE source = 'requirements' OR (source, measure) IN (('effectiveness', 'e'), ('availability', 'a_m'))
ORDER BY source, measure, subject, run_id;
