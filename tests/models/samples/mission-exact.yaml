kind: mission
method: exact
parameter_draws: 20
duration: 2
arrival_rate: {table: [[0, 1], [2, 0.5]]}
operators: {ST: 115}
maintainers: {ST: 90}
machines:
  - components: [{failure_rate: 0.3, repair_rate: {fitted: repair_time/Transceiver/No output, reciprocal: true}}]
    operator: {accuracy: p_success/day/Load keys}
