kind: fleet
duration: 1000
replications: 42
parameter_draws: 20
timeline_points: 2
people_share: false
operators: {ST: 115}
maintainers: {ST: 90}
types: {radio: {from_study: {equipment: [Transceiver], condition: night}}}
