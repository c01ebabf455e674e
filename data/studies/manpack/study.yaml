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
