# A made-up test of a made-up radio. README.md gives the truth behind its worksheets.
name: Radio field test (synthetic)
description: Twelve operators and ten maintainers try a vehicle radio by day and by night. All data are synthetic.
synthetic: true
confidence: 0.90
seed: 1988
time_unit: minutes
baseline_condition: day
materiel:
  day: {acquisition: 0.95, link: 0.93}
  night: {acquisition: 0.92, link: 0.88}
availability:
  total_hours: 6000
  operating_hours: 1500
  aldt_hours: 240
  usage: {miles: 9000}
