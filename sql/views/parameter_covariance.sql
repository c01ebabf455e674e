-- The covariance of each pair of fitted parameters that share a source of error, each on its own scale
SELECT
    a.name,
    b.name AS other,
    sum(a.loading * b.loading) AS covariance,
    sum(a.loading * b.loading) / nullif(any_value(p.standard_error * q.standard_error), 0) AS correlation
FROM parameter_loadings a
JOIN parameter_loadings b ON a.source = b.source
JOIN fitted_parameters p ON p.name = a.name
JOIN fitted_parameters q ON q.name = b.name
GROUP BY a.name, b.name;
