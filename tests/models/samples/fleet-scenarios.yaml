# Scenarios, conditions and combat damage.
kind: fleet
duration: 400
replications: 2
people_share: false
people: {driver: {error_rate: 0.1, catastrophic: 0}}
scenarios:
  week:
    - {hours: 30, utilisation: 0.7, conditions: {storm: 0.7}}
    - {repeat: 2, segments: [{hours: 8}, {hours: 6, state: operable, place: facility}]}
  idle: [{hours: 10, state: operable}]
conditions:
  storm:
    independent: true
    failure_rate: {engine: 3}
    ageing: {belt: 2}
    repair_time: 1.5
    usage: 2
    stress: 3
    life: {belt: {shape: 1, scale: 20, location: 1}, seal: {mean: 30, sd: 9, random_fraction: 0.5}}
    external_down: road
    damage_rate: 3
    damage: mines
damage:
  fire:
    rate: 0.05
    kill: 0.05
    disjoint: true
    branches:
      shell: {probability: 0.5, kill: 0.1, disjoint: true, branches: {engine: 0.5, belt: 0.5}}
      seal: 0.5
  mines: {rate: 0.01, branches: {belt: 0.5}}
types:
  truck:
    count: 6
    scenario: week
    damage: fire
    crew: [driver]
    external: road
    consumables: {fuel: {capacity: 40, usage: 1, reorder_at: 10}}
    parts:
      engine: {mtbf: 60, repair: 2, repair_at: facility}
      belt: {life: {distribution: weibull, shape: 2, scale: 80, location: 20}, repair: 1, repair_when: operable}
      seal: {life: {distribution: wearout, mean: 70, sd: 5, random_fraction: 0.1}, repair: 1}
    preventive:
      service: {every: 50, time: 1, repair_at: facility}
      check: {every: 60, time: 1, repair_when: operable}
    functions: {moving: road, operability: engine and belt and seal and fuel and driver}
supplies: [fuel]
