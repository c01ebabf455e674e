-- The failure modes that cost the most repair time over the whole test
SELECT equipment, failure_mode, frequency, cm_hours, tcm, tcm / sum(tcm) OVER () AS share, p_success
FROM corrective_performance
WHERE condition = 'all'
ORDER BY tcm DESC NULLS LAST;
