# Section 5.3 of Abbas (1989), Stochastic Model of Effectiveness for Man-Hardware-Software System, with made-up numbers.
kind: mission
description: A component that really ages, beside the approximation that every task leaves it as good as new.
method: [simulation, as_new]
duration: 10
arrival_rate: 0.5
time_limit: 0.1
machines:
  - components:
      - name: hardware
        life: {distribution: weibull, shape: 3, scale: 8}
        repair_time: {distribution: lognormal, mean: 1, sd: 0.5}
    operator:
      task_time: {distribution: uniform, low: 0.02, high: 0.06}
cases:
  - grid: {machines.0.components.hardware.life.shape: [0.5, 1, 3]}
