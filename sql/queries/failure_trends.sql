-- Whether each kind of failure comes at a constant rate, with the Crow-AMSAA shape
SELECT phase, measure, unit, failures, trend, shape, ci_low, ci_high, current_mean
FROM reliability_growth
WHERE causes = 'all';
