-- What the latest run changed: estimates, widths of intervals and verdicts
SELECT * FROM changes_between((SELECT max(run_id) - 1 FROM runs), (SELECT max(run_id) FROM runs));
