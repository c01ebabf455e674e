# The system in section 5.1 of Abbas (1989), Stochastic Model of Effectiveness for Man-Hardware-Software System, with
# made-up numbers.
kind: mission
description: A first human error leaves the system in fair condition, and a second brings an expert who restores it.
duration: 10
arrival_rate: 0.2
time_limit: 0.1
modes: [excellent, fair]
machines:
  - components:
      - {name: hardware, failure_rate: 0.005, repair_rate: 0, in_mode: {fair: {failure_rate: 0.01}}}
      - {name: software, failure_rate: 0.002, repair_rate: 0}
      - name: operator
        failure_rate: 0.1
        repair_rate: 4
        repaired_to: fair
        in_mode:
          fair: {failure_rate: 0.2, repair_rate: 1, repaired_to: excellent}
    operator:
      accuracy: 0.98
      task_time: {distribution: lognormal, mean: 0.04, sd: 0.015}
      in_mode:
        fair:
          accuracy: 0.9
          task_time: {distribution: lognormal, mean: 0.06, sd: 0.02}
