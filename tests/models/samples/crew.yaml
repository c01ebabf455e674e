kind: crew
seed: 3
confidence: 0.8
parameter_draws: 20
by_replication: true
replications: 4
timeline: 2
days: 4
sea_state: 6
consumables: {fuel: 400}
illness: {chance_per_day: {drawn_from: {distribution: uniform, low: 0.3, high: 0.7}}, mean_days: 1}
shifts: {day: {start: 5, end: 20}}
traits:
  competence: {fully_qualified: 0.4, minimally_qualified: 0.3, not_qualified: 0.3}
  secondary_competence: {level: 0.4}
  pace: 1.1
  aspiration: {distribution: uniform, low: 0.6, high: 0.95}
  stress_threshold: 1.5
  capability: 0.9
  hours_awake: 12
members:
  - {name: hand, count: 2, specialty: deck, cross_trained: pilot}
  - {name: chief, specialty: deck, rank: 3, cross_trained: pilot, competence: {success_rate: 0.6}, secondary_competence: 0.7, pace: 0.8, aspiration: {distribution: uniform, low: 0.5, high: 0.9}, stress_threshold: 1.2, capability: 0.7, hours_awake: 20}
  - {name: pilot, shifts: day}
rules:
  workday: 6
  overtime_limit: 7
  catnap: 2
  most_sleep: 5
  essentiality_threshold: 10
  acceptance: 0.95
  calm_effectivity: 0.8
  aspiration_rise: 0.5
  learning_rate: 0.05
  daily_energy: 1500
  peak_power: 200
  work_factor: 0.8
  overexertion_limit: 3
  induced_failure_factor: 20
events:
  - {name: haul, duration: 1.5, needs: {deck: 3}, energy: 450, deadline: 3, start: 1, times: 3, every: 6, uses: winch}
  - {name: steer, duration: {distribution: exponential, mean: 1}, needs: {pilot: 3}, start: 5, deadline: 5.9, mental_load: 9, probability: 0.8, times: 4, every: 4}
  - {name: log, duration: 0.5, after: steer, start: 9, days: [1, 3]}
  - {name: polish, duration: 1, essentiality: 5}
  - {name: cruise, duration: 0.5, start: 4, consumes: {fuel: 60}, reserve: {fuel: 300}}
equipment:
  - name: winch
    repairs: [{name: jam, failure_rate: 0.05, duration: 3, needs: 2}]
    intermittent: {rate: 0.1, duration: 0.5}
