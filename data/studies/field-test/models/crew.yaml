# Task times, success rates, failure rates and repair steps come from the test. The team and its schedule are synthetic.
kind: crew
description: Can a radio team keep a net going day and night for a week, and mend its own set?
days: 7
replications: 400
parameter_draws: 100

# The test's figures already hold its soldiers' differences in pace, and the failures that they caused.
# Aspiration is held still, so that a success rate keeps its meaning for the whole week.
rules: {workday: 12, aspiration_rise: 0, aspiration_fall: 0, induced_failure_factor: 0}
traits: {pace: 1}

shifts:
  day: {start: 6, end: 18}
  night: {start: 18, end: 6}

members:
  - {name: day operator, specialty: operator, shifts: day}
  - {name: night operator, specialty: operator, shifts: night}
  - name: maintainer
    shifts: day
    competence: {success_rate: {fitted: p_m, complement: true}}

events:
  - name: open the net by day
    needs: operator
    uses: &radio [Transceiver, Handset, Antenna]
    start: 6
    deadline: 7
    essentiality: 90
    on_failure: repeat
    steps:
      - name: Set up
        duration: task_time/day/Set up
        competence: {success_rate: p_success/day/Set up}
      - name: Load keys
        duration: task_time/day/Load keys
        competence: {success_rate: p_success/day/Load keys}
  - name: open the net by night
    needs: operator
    uses: *radio
    start: 18
    deadline: 19
    essentiality: 90
    on_failure: repeat
    steps:
      - name: Set up
        duration: task_time/night/Set up
        competence: {success_rate: p_success/night/Set up}
      - name: Load keys
        duration: task_time/night/Load keys
        competence: {success_rate: p_success/night/Load keys}
  - name: report by day
    needs: operator
    uses: *radio
    start: 7
    deadline: "07:30"
    times: 11
    every: 1
    duration: task_time/day/Send report
    competence: {success_rate: p_success/day/Send report}
  - &night-report
    name: report in the evening
    needs: operator
    uses: *radio
    start: 19
    deadline: "19:30"
    times: 5
    every: 1
    duration: task_time/night/Send report
    competence: {success_rate: p_success/night/Send report}
  - {<<: *night-report, name: report after midnight, start: 0, deadline: "00:30", times: 6}

equipment:
  - name: Transceiver
    repairs:
      - name: No output
        needs: maintainer
        failure_rate: failure_rate/Transceiver/No output
        steps:
          - {name: preparation, duration: step_time/Transceiver/No output/preparation}
          - {name: fault location, duration: step_time/Transceiver/No output/fault_location}
          - {name: item obtainment, duration: step_time/Transceiver/No output/item_obtainment}
          - {name: fault correction, duration: step_time/Transceiver/No output/fault_correction}
          - {name: adjustment, duration: step_time/Transceiver/No output/adjustment}
          - {name: checkout, duration: step_time/Transceiver/No output/checkout}
          - {name: cleanup, duration: step_time/Transceiver/No output/cleanup}
      - name: Frequency drift
        needs: maintainer
        failure_rate: failure_rate/Transceiver/Frequency drift
        duration: repair_time/Transceiver/Frequency drift
  - name: Handset
    repairs:
      - name: Keypad fault
        needs: maintainer
        failure_rate: failure_rate/Handset/Keypad fault
        duration: repair_time/Handset/Keypad fault
  - name: Antenna
    repairs:
      - name: Broken lead
        needs: maintainer
        failure_rate: failure_rate/Antenna/Broken lead
        duration: repair_time/Antenna/Broken lead

cases:
  - name: as tested
  - name: night operator trained to repair
    set: {members.night operator.cross_trained: maintainer}
  - name: both operators repair, with no maintainer
    set:
      members.maintainer.count: 0
      members.day operator.cross_trained: maintainer
      members.night operator.cross_trained: maintainer
