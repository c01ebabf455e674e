-- The ten likeliest ways to reach each goal state or top gate
SELECT model, case_name, entity, rank, events, probability
FROM states_cut_sets
WHERE rank <= 10
ORDER BY model, case_name, entity, rank;
