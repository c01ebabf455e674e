# The worked example of Lowry and Seaver (1988), Handbook for Quantitative Analysis of MANPRINT Considerations in Army
# Systems, typed in from its tables. README.md says which table each sheet holds.
name: MANPACK GPS set
description: >-
  The example of Lowry and Seaver's handbook (1988). Its data are part measured and part hypothetical, and are no
  evaluation of the real system.
confidence: 0.90
seed: 1988
time_unit: minutes
baseline_condition: normal
materiel:
  normal: {satellite acquisition: 0.90, satellite communication: 0.93, position reading: 0.95}
  degraded: {satellite acquisition: 0.85, satellite communication: 0.82, position reading: 0.95}
availability:
  total_hours: 4478
  operating_hours: 485.19
  aldt_hours: 154

# The handbook states no requirement. These thresholds are illustrative.
requirements:
  - {name: Mission success (illustrative), measure: e, condition: normal, at_least: 0.40}
  - {name: Readiness (illustrative), measure: a_m, at_least: 0.75}

analyses:
  categories:  # Tables 4-4 and 4-5
    - by: mental_category
      data_set: mental categories
      mixes:
        30% I/II: {I/II: 0.3, IIIA: 0.7}
        40% I/II: {I/II: 0.4, IIIA: 0.6}
        50% I/II: {I/II: 0.5, IIIA: 0.5}
        60% I/II: {I/II: 0.6, IIIA: 0.4}
        70% I/II: {I/II: 0.7, IIIA: 0.3}
  training:  # Table 4-8
    scores: [90, 95, 100, 105, 110, 115, 120, 125]
    course_hours: [40, 45]
  task_changes:
    - {name: Contractor X's upgrade, task: Initialise, condition: normal, p_success: 0.92}
  safety: {data_set: jammed fingers}  # Table 4-12
  backups:  # Table 4-13
    - {name: Battery puncture, probability: 0.01, data_set: backup operators}
  searches:
    - {name: Maintainers' cut score, requirement: Readiness (illustrative), cut_score: ST}
  test_sizing: {trials: 10}
