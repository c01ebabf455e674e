kind: projection
seed: 3
confidence: 0.8
parameter_draws: 20
by_replication: true
replications: 40
population: {ST: 105}
operators: {ST: 95}
task_success: {Load keys: 0.5}
failures_removed: {Set up: 0.5}
repair_hours: {Transceiver/No output: 9}
repair_time_factor: 2
failure_rate_factor: 0.5
period_hours: 500
missions: 30
