-- Why each simulated force is down, largest cause first
SELECT model, case_name, cause, human, hours, ci_low, ci_high, share
FROM fleet_downtime
WHERE scope = 'force'
ORDER BY model, case_name, hours DESC;
