-- The files that differ between two runs
CREATE OR REPLACE MACRO input_changes_between(earlier_run, later_run) AS TABLE
SELECT
    file,
    role,
    CASE
        WHEN NOT bool_or(run_id = earlier_run) THEN 'added'
        WHEN NOT bool_or(run_id = later_run) THEN 'removed'
        ELSE 'changed'
    END AS status
FROM history.run_inputs
WHERE run_id IN (earlier_run, later_run)
GROUP BY file, role
HAVING string_agg(sha256 ORDER BY sha256) FILTER (run_id = earlier_run)
    IS DISTINCT FROM string_agg(sha256 ORDER BY sha256) FILTER (run_id = later_run)
ORDER BY file;
