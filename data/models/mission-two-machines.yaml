# The illustration in section 4.6 of Abbas (1989), Stochastic Model of Effectiveness for Man-Hardware-Software System.
# It gives no numbers, so each machine here is that of its example 2.
kind: mission
description: Two machines that must both handle every task, held for the time that it takes or for the whole limit.
method: [exact, whole_limit, simulation]
duration: 10
arrival_rate: 0.05
time_limit: 0.1
machines:
  - count: 2
    components:
      - {name: hardware, failure_rate: 0.05, repair_rate: 1}
      - {name: software, failure_rate: 0.05, repair_rate: 1}
    operator:
      detection: {decay: 0.01}
      accuracy: {decay: 0.02}
      task_time: {distribution: exponential, mean: 0.04}
cases:
  - {name: tight limit}
  - {name: loose limit, set: {time_limit: 0.5}}
  - {name: loose limit and more tasks, set: {time_limit: 0.5, arrival_rate: 0.3}}
