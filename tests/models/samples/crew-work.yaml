# The settings of work, on each of the four things that take them. Three hands are wanted and there are often fewer.
kind: crew
replications: 4
days: 3
consumables: {fuel: 1000}
members: [{name: hand, count: 2}, {name: spare, specialty: hand, shifts: day}]
shifts: {day: {start: 6, end: 18}}
events:
  - name: lift
    times: 4
    every: 5
    duration: 1
    needs: {hand: 3}
    fewest: 3
    paced: true
    on_failure: touch up
    target: 0.7
    competence: 0.5
    mental_load: 8
    hazard: 4
    energy: 300
    class: heavy
    consumes: {fuel: 2}
    consumes_per_hour: {fuel: 1}
  - name: drill
    start: 2
    times: 3
    every: 8
    steps:
      - name: first
        next: {end: 0.5}
        duration: 1
        needs: {hand: 3}
        fewest: 3
        paced: true
        on_failure: touch up
        target: 0.7
        competence: 0.5
        mental_load: 8
        hazard: 4
        energy: 300
        class: heavy
        consumes: {fuel: 2}
        consumes_per_hour: {fuel: 1}
      - {name: second, duration: 0.2}
equipment:
  - name: pump
    repairs:
      - name: leak
        failure_rate: 0.1
        essentiality: 90
        duration: 1
        needs: {hand: 3}
        fewest: 3
        paced: true
        on_failure: touch up
        target: 0.7
        competence: 0.5
        mental_load: 8
        hazard: 4
        energy: 300
        class: heavy
        consumes: {fuel: 2}
        consumes_per_hour: {fuel: 1}
      - {name: seizure, failure_rate: 0.03, steps: [{name: strip, duration: 0.5}]}
emergencies:
  - name: fire
    rate: 0.1
    time_limit: 1.2
    uses: pump
    essentiality: 20
    duration: 1
    needs: {hand: 4}
    fewest: 3
    paced: true
    on_failure: touch up
    target: 0.7
    competence: 0.5
    mental_load: 8
    hazard: 4
    energy: 300
    class: heavy
    consumes: {fuel: 2}
    consumes_per_hour: {fuel: 1}
  - {name: flood, rate: 0.1, steps: [{name: bail, duration: 0.8}]}
