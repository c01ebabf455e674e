-- Every column of every table, with its type and meaning
SELECT table_name, column_name, data_type, comment AS meaning
FROM duckdb_columns()
WHERE schema_name = 'main' AND table_name IN (SELECT table_name FROM duckdb_tables())
ORDER BY table_name, column_index;
