-- What a reader should know, from every stage
SELECT stage, subject, message
FROM (
    SELECT 1 AS part, rowid AS line, 'measures' AS stage, subject, message FROM measure_notes
    UNION ALL
    SELECT 2, rowid, 'worksheets', coalesce(file || coalesce(', sheet ' || sheet, ''), 'worksheets'), message
    FROM intake_log
    WHERE level = 'warning'
    UNION ALL
    SELECT 3, rowid, 'fits', subject, message FROM fit_notes
    UNION ALL
    SELECT 4, rowid, 'analyses', subject, message FROM analysis_notes WHERE lack IS NULL
    UNION ALL
    SELECT 5, rowid, 'models', subject, message FROM model_notes
)
ORDER BY part, line;
