# Rules that act only on people who are tired, or failing under stress.
kind: crew
replications: 2
days: 4
members: [{name: hand, competence: 0.62, aspiration: 0.95, stress_threshold: 1.1, hours_awake: 10}]
rules: {sleep_threshold: 0.6, aspiration_fall: 0.5, acceptance: 0.8}
events:
  - {name: rush, duration: {distribution: exponential, mean: 0.5}, deadline: 0.4, times: 6, every: 4}
