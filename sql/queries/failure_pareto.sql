-- The commonest failure modes in the log, with their running share of each phase's failures
SELECT phase, item AS failure_mode, failures, by_people, value AS mtbf,
    sum(failures) OVER (PARTITION BY phase ORDER BY failures DESC, item) / sum(failures) OVER (PARTITION BY phase) AS so_far
FROM reliability_breakdown
WHERE grouped_by = 'failure_mode' AND measure = 'mtbf' AND causes = 'all'
ORDER BY phase, so_far;
