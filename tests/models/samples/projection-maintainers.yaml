kind: projection
parameter_draws: 20
replications: 40
maintainers: {composite: ST, cut_score: 100}
p_m: 0.3
soldiers: 3
