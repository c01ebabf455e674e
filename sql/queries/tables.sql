-- Every table and view, with its meaning
SELECT table_name AS name, 'table' AS kind, comment AS meaning FROM duckdb_tables() WHERE schema_name = 'main'
UNION ALL
SELECT view_name, 'view', comment FROM duckdb_views() WHERE NOT internal
ORDER BY name;
