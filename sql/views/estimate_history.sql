-- The main estimates of every run in one shape, to compare runs
SELECT run_id, 'effectiveness' AS source, 'e' AS measure, condition AS subject, e AS estimate, ci_low, ci_high,
    NULL::VARCHAR AS verdict
FROM history.effectiveness
UNION ALL
SELECT run_id, 'effectiveness', 'p_soldier', condition, p_soldier, p_soldier_ci_low, p_soldier_ci_high, NULL
FROM history.effectiveness
UNION ALL
SELECT run_id, 'availability', 'a_m', condition, a_m, ci_low, ci_high, NULL FROM history.availability
UNION ALL
SELECT run_id, 'availability', 'p_m', condition, p_m, p_m_ci_low, p_m_ci_high, NULL FROM history.availability
UNION ALL
SELECT run_id, 'task_performance', 'p_success', condition || ' / ' || task, p_success, ci_low, ci_high, NULL
FROM history.task_performance
UNION ALL
SELECT run_id, 'reliability', measure, concat_ws(' / ', phase, causes, unit), value, ci_low, ci_high, NULL
FROM history.reliability
UNION ALL
SELECT run_id, 'requirements', measure, name, estimate, ci_low, ci_high, verdict FROM history.requirements
UNION ALL
SELECT run_id, 'model_results', measure, concat_ws(' / ', model, case_name, entity, method), value, ci_low, ci_high, NULL
FROM history.model_results
ORDER BY run_id, source, measure, subject;
