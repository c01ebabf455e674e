-- What a reader should know, from every stage
SELECT 'measures' AS stage, subject, message FROM measure_notes
UNION ALL
SELECT 'worksheets', coalesce(file || coalesce(', sheet ' || sheet, ''), 'worksheets'), message
FROM intake_log
WHERE level = 'warning'
UNION ALL
SELECT 'fits', subject, message FROM fit_notes
UNION ALL
SELECT 'analyses', subject, message FROM analysis_notes WHERE NOT starts_with(message, 'Not run: ')
UNION ALL
SELECT 'models', subject, message FROM model_notes;
