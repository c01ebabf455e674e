# Section 5.2 of Abbas (1989), Stochastic Model of Effectiveness for Man-Hardware-Software System, with made-up numbers.
kind: mission
description: Near and far targets, with a surge in the fifth hour and a gunner whose aim fades.
duration: 10
arrival_rate: {table: [[4, 0.1], [4, 1], [5, 1], [5, 0.1]]}
time_limit: 0.1
machines:
  - components:
      - {name: hardware, failure_rate: 0.05, repair_rate: 1}
    operator:
      task_time: {distribution: triangular, low: 0.01, mode: 0.02, high: 0.08}
task_types:
  - name: near
    share: {table: [[0, 0.2], [10, 0.8]]}
    time_limit: 0.06
    levels:
      - {name: hit, share: 0.9, success: 1}
      - {name: near miss, success: 0.5}
  - name: far
    levels:
      - {name: hit, share: {initial: 0.7, decay: 0.03}, success: 0.95}
      - {name: near miss, share: 0.2, success: 0.4}
      - {name: miss, success: 0}
