kind: attention
seed: 3
confidence: 0.8
parameter_draws: 20
by_replication: true
replications: 30
person: sergeant
duration: 3
follow_up: 0.05
workload: 1.5
fatigue: 2
prompt_within: 0.3
half_life: 0.2
forgotten_below: 1.5
load_effect: 0.5
confusion: 0.6
confusion_spoils: 0.7
cues:
  - {name: fuel, arrival: {distribution: exponential, mean: 0.4}, salience: 7, earliest: 0.3, probability: 0.8}
  - {name: ammo, arrival: {distribution: exponential, mean: 0.5}, request: rounds, reminds_of: fuel}
  - {name: order, arrival: 0.2, once: true, after: ammo, sustained: true, salience: 2}
  - {name: noise, at_start: 0.5, salience: 9}
  - {name: form}
contexts:
  - {name: listen, cues: noise, duration: 0.05, pause: 0.3, keeps_cues: true}
  - {name: refuel, cues: fuel, unless: noise, duration: 0.15, leads_to: form, errors: {misheard: {drawn_from: {distribution: uniform, low: 0, high: 0.4}}}}
  - {name: pass on, any_of: [ammo, order], duration: 0.2, raises: {noise: 0.2}}
  - {name: write, cues: form, duration: 0.1}
