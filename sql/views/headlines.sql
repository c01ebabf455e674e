-- E for each condition, and A_M beside the conventional availability A_o
SELECT 'E' AS measure, condition, e AS estimate, ci_low, ci_high, interval_note FROM effectiveness
UNION ALL
SELECT 'A_M', condition, a_m, ci_low, ci_high, interval_note FROM availability
UNION ALL
SELECT 'A_o', condition, a_o, a_o_ci_low, a_o_ci_high, interval_note FROM availability;
