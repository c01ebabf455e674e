-- The changes that would raise E or A_M most
SELECT measure, condition, fix, baseline, value, gain, ci_low, ci_high
FROM high_drivers
ORDER BY overall_rank NULLS LAST, gain DESC;
