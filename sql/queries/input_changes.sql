-- The files that were added, changed or removed for the latest run
SELECT * FROM input_changes_between((SELECT max(run_id) - 1 FROM runs), (SELECT max(run_id) FROM runs));
