# Example 2 (model B) of Abbas (1989), Stochastic Model of Effectiveness for Man-Hardware-Software System.
kind: mission
description: Repairable hardware and software, and an operator whose detection and accuracy fade over ten hours.
duration: 10
arrival_rate: 0.05
time_limit: 0.1
machines:
  - components:
      - {name: hardware, failure_rate: 0.05, repair_rate: 1}
      - {name: software, failure_rate: 0.05, repair_rate: 1}
    operator:
      detection: {decay: 0.01}
      accuracy: {decay: 0.02}
      task_time: {distribution: exponential, mean: 0.04}
