-- The operators' tasks, least successful first
SELECT condition, task, participants, p_success, ci_low, ci_high, mean_time_s
FROM task_performance
ORDER BY p_success, condition, task;
