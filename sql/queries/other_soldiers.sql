-- E and A_M as they would be with other soldiers
SELECT model, case_name, measure, entity AS condition, value, ci_low, ci_high
FROM model_results
WHERE model IN (SELECT model FROM models WHERE kind = 'projection') AND measure IN ('e', 'a_m')
ORDER BY model, measure, entity, rowid;
