# The arrival rate, the mix of tasks, their time limits and the detection are made up. The rest comes from the test.
kind: mission
description: An eight-hour radio watch by day, in which every call for a report or for new keys must be met in time.
duration: 8
arrival_rate: 0.3
operators: {ST: 100}
maintainers: {ST: 100}
replications: 100000
parameter_draws: 100

machines:
  - name: radio
    components:
      - failure_rate: operating_failure_rate/Transceiver/No output
        repair_time: repair_time/Transceiver/No output
      - failure_rate: operating_failure_rate/Transceiver/Frequency drift
        repair_time: repair_time/Transceiver/Frequency drift
      - failure_rate: operating_failure_rate/Handset/Keypad fault
        repair_time: repair_time/Handset/Keypad fault
      - failure_rate: operating_failure_rate/Antenna/Broken lead
        repair_time: repair_time/Antenna/Broken lead
    operator:
      detection: {decay: 0.005}

task_types:
  - name: Send report
    share: 0.85
    accuracy: p_success/day/Send report
    task_time: task_time/day/Send report
    time_limit: 0.06
  - name: Load keys
    accuracy: p_success/day/Load keys
    task_time: task_time/day/Load keys
    time_limit: 0.15

cases:
  - {name: ST=100}
  - {name: ST=115, set: {operators.ST: 115, maintainers.ST: 115}}
