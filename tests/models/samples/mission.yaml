kind: mission
seed: 3
confidence: 0.8
by_replication: true
method: [simulation, as_new]
replications: 300
q_up_to: 1
duration: 4
time_limit: 0.2
arrival_rate: {initial: 1, decay: 0.2}
modes: [normal, backup]
machines:
  - name: radio
    count: 2
    components:
      - name: valve
        failure_rate: 0.3
        repair_rate: 4
        repaired_to: backup
        in_mode: {backup: {failure_rate: 1, repair_rate: 2, repaired_to: normal}}
      - life: {distribution: weibull, shape: 2, scale: 4}
        repair_time: 0.1
        in_mode: {backup: {life: 1, repair_time: 0.3}}
    operator:
      detection: {initial: 0.95, decay: 0.02}
      accuracy: {table: [[0, 1], [4, 0.8]]}
      task_time: {distribution: exponential, mean: 0.08}
      in_mode: {backup: {detection: 0.8, accuracy: 0.7, task_time: 0.15}}
task_types:
  - {name: urgent, share: 0.4, accuracy: 0.8, task_time: {distribution: exponential, mean: 0.05}, time_limit: 0.08}
  - levels: [{name: hit, share: 0.6, success: 0.9}, {success: 0.4}]
cases:
  - {name: base}
  - {name: by name, set: {machines.radio.components.valve.failure_rate: 1}}
  - {name: by type, set: {task_types.urgent.share: 0.5, task_types.1.levels.hit.share: 0.5}}
