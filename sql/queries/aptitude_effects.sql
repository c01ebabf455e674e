-- The handbook's straight lines on aptitude, best supported first
SELECT response, predictor, n, 10 * slope AS per_10_points, 10 * ci_low AS ci_low, 10 * ci_high AS ci_high, r, p_adjusted
FROM regressions
WHERE model = 'linear' AND status = 'ok'
ORDER BY p_adjusted, p_value;
