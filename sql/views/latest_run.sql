-- The run whose results the tables hold
SELECT * FROM runs ORDER BY run_id DESC LIMIT 1;
