-- Why missions fail, largest cause first
SELECT model, case_name, cause, probability, ci_low, ci_high, share
FROM mission_causes
ORDER BY model, case_name, probability DESC;
