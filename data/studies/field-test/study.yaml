# A made-up test of a made-up radio. README.md gives the truth behind its worksheets.
name: Radio field test (synthetic)
description: Twelve operators and ten maintainers try a vehicle radio by day and by night. All data are synthetic.
synthetic: true
confidence: 0.90
seed: 1988
time_unit: minutes
baseline_condition: day
materiel:
  day: {acquisition: 0.95, link: 186/200}
  night: {acquisition: 0.92, link: 176/200}
availability:
  total_hours: 6000
  operating_hours: 1500
  aldt_hours: 240
  usage: {miles: 9000}
reliability: {mission: 8, replaced: Handset}
predictors: [months_served]

requirements:
  - {name: Mission success by day, measure: e, condition: day, at_least: 0.50}
  - {name: Mission success by night, measure: e, condition: night, at_least: 0.45}
  - {name: Readiness, measure: a_m, at_least: 0.80}
  - {name: Keys loaded quickly, measure: mean_time_s, task: Load keys, condition: day, at_most: 210}
  - {name: Fleet readiness, model: fleet, entity: force, measure: availability, at_least: 0.75}
  - {name: Aborts, measure: mtbsa, at_least: 60, one_sided: 0.80}
  - {name: Usable, measure: sus, at_least: 68}

analyses:
  categories:
    - by: mental_category
      mixes:
        Upper half only: {I/II: 0.7, IIIA: 0.3}
        Lean recruiting year: {I/II: 0.3, IIIA: 0.25, IIIB: 0.3, IV: 0.15}
  training:
    course_hours: [55, 60]
  task_changes:
    - {name: Prompts in the key menu, task: Load keys, failures_removed: 0.5}
  backups:
    - {name: Heat casualty, probability: 0.05, data_set: backup operators}
  time_limits:
    Set up: 12 min
    Load keys: 8 min
  searches:
    - {name: Operators' cut score, requirement: Mission success by day, cut_score: ST}
    - {name: Key loading needed, requirement: Mission success by night, task: Load keys}
    - {name: Repair time allowed, requirement: Readiness, repair: Transceiver/No output}
    - name: Mechanics needed
      requirement: Fleet readiness
      setting: pools.shop.mechanics
      between: [1, 3]
      set: {people_share: false}
  trades:
    - name: Cheapest force
      cost_unit: thousand dollars a year
      levers:
        the ST cut score: {cut_score: ST, options: {90: 0, 100: 120, 110: 320}}
        mechanics: {setting: pools.shop.mechanics, options: {1: 90, 2: 180}}
        key loading:
          task: Load keys
          options:
            as tested: 0
            with prompts: {failures_removed: 0.5, cost: 60}
            by fill cable: {failures_removed: 0.9, cost: 210}
  test_sizing:
    trials: [5, 15]
