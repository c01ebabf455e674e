# The crews, the rules and the seven cases are those of Tables 3-1 to 3-4 of Siegel, Wolf and Lautman (1974),
# A Model for Predicting Integrated Man-Machine System Reliability.
#
# THE MISSION IS SYNTHETIC. The report's own is illegible, so the events, equipment, emergencies and stocks below are
# made up for this example, as are the names of the ten specialties. Like the report's, it is more than nine people can
# do. Compare directions with the report, not numbers.
kind: crew
description: A patrol boat's crew under the 1974 report's seven parameter sets, on a synthetic day at sea.
days: 1  # as in the report's printed run; the stocks last for five
replications: 3000

rules: {workday: 18, overtime_limit: 22, acceptance: 1, essentiality_threshold: 30}
illness: {chance_per_day: 0.2, mean_days: 5}
traits:
  competence: &unqualified {minimally_qualified: 0.1, not_qualified: 0.9}
  secondary_competence: *unqualified
  pace: {distribution: normal, mean: 1, sd: 0.11}

# Specialties 1 to 10 in order, for the crew of nine. It has no boatswain or electrician: others stand in.
members:
  - name: officer
    count: 2
    rank: 4
    cross_trained: {boatswain: 0.65, navigator: 0.71, engineer: 0.25, electrician: 0.09, gunner: 0.18,
                    radarman: 0.18, radioman: 0.13, engineman: 0.11, seaman: 0.05}
  - name: boatswain
    count: 0
    rank: 3
    cross_trained: {officer: 0.78, navigator: 0.65, engineer: 0.63, electrician: 0.31, gunner: 0.45,
                    radarman: 0.38, radioman: 0.23, engineman: 0.26, seaman: 0.59}
  - name: navigator
    count: 1
    rank: 3
    cross_trained: {officer: 0.79, boatswain: 0.46, engineer: 0.11, electrician: 0.13, gunner: 0.12,
                    radarman: 0.43, radioman: 0.16, engineman: 0.35, seaman: 0.06}
  - name: engineer
    count: 1
    rank: 3
    cross_trained: {officer: 0.56, boatswain: 0.72, navigator: 0.24, electrician: 0.71, gunner: 0.35,
                    radarman: 0.21, radioman: 0.16, engineman: 0.19, seaman: 0.42}
  - name: electrician
    count: 0
    rank: 2
    cross_trained: {officer: 0.38, boatswain: 0.27, navigator: 0.12, engineer: 0.62, gunner: 0.14,
                    radarman: 0.26, radioman: 0.32, engineman: 0.12, seaman: 0.13}
  - name: gunner
    count: 1
    rank: 2
    cross_trained: {officer: 0.36, boatswain: 0.22, navigator: 0.42, engineer: 0.06, electrician: 0.21,
                    radarman: 0.52, radioman: 0.54, engineman: 0.25, seaman: 0.06}
  - name: radarman
    count: 1
    rank: 2
    cross_trained: {officer: 0.81, boatswain: 0.39, navigator: 0.72, engineer: 0.14, electrician: 0.42,
                    gunner: 0.72, radioman: 0.86, engineman: 0.48, seaman: 0.14}
  - name: radioman
    count: 1
    rank: 2
    cross_trained: {officer: 0.21, boatswain: 0.06, navigator: 0.12, engineer: 0.10, electrician: 0.47,
                    gunner: 0.37, radarman: 0.55, engineman: 0.08, seaman: 0.03}
  - name: engineman
    count: 1
    rank: 1
    cross_trained: {officer: 0.26, boatswain: 0.16, navigator: 0.85, engineer: 0.04, electrician: 0.04,
                    gunner: 0.60, radarman: 0.23, radioman: 0.18, seaman: 0.06}
  - name: seaman
    count: 1
    rank: 1
    cross_trained: {officer: 0.83, boatswain: 1.00, navigator: 0.82, engineer: 0.97, electrician: 0.87,
                    gunner: 0.71, radarman: 0.82, radioman: 0.73, engineman: 0.74}

consumables: {fuel: 15150, ammunition: 500, spares: 100}

events:
  - name: bridge watch
    class: operation
    needs: {officer: 1, seaman: 1}
    duration: 4
    deadline: 4
    times: 6
    every: 4
    essentiality: 90
    mental_load: 4
    energy: 110
    consumes_per_hour: {fuel: 100}
  - name: lookout
    class: operation
    needs: seaman
    duration: 1
    deadline: 1
    times: 16
    every: 1.5
    mental_load: 2
    energy: 110
  - name: engine room round
    class: operation
    needs: engineman
    duration: {distribution: normal, mean: 0.75, sd: 0.1}
    start: 1
    deadline: 2
    times: 8
    every: 3
    hazard: 3
    energy: 220
    on_failure: touch up
  - name: radar search
    class: operation
    needs: radarman
    uses: radar
    duration: {distribution: normal, mean: 1.5, sd: 0.2}
    start: 2
    deadline: 4
    times: 6
    every: 4
    essentiality: 80
    mental_load: 7
    energy: 100
  - name: fix position
    class: decision
    needs: navigator
    after: radar search
    duration: {distribution: normal, mean: 0.5, sd: 0.1}
    start: 2
    deadline: "04:30"
    times: 6
    every: 4
    mental_load: 7
    energy: 100
    on_failure: repeat
  - name: radio report
    class: communication
    needs: radioman
    uses: radio
    start: 6
    deadline: 7
    times: 4
    every: 5
    energy: 100
    on_failure: repeat
    steps:
      - {name: draft, duration: {distribution: normal, mean: 0.3, sd: 0.05}}
      - {name: send, duration: {distribution: normal, mean: 0.25, sd: 0.05}}
  - name: board a vessel
    start: 13
    deadline: 17
    probability: 0.6
    essentiality: 85
    needs: {officer: 1, boatswain: 1, gunner: 1, seaman: 1}
    fewest: 2
    reserve: {fuel: 2000}
    steps:
      - {name: hail, class: communication, duration: {distribution: normal, mean: 0.3, sd: 0.05}}
      - {name: decide, class: decision, mental_load: 8, duration: 0.1, next: {end: 0.3}}
      - {name: search, class: act, hazard: 7, energy: 380, duration: {distribution: normal, mean: 2, sd: 0.4}}
  - name: gun drill
    class: act
    needs: {gunner: 1, seaman: 1}
    days: [1, 3, 5]
    duration: {distribution: normal, mean: 1.5, sd: 0.2}
    start: 9
    deadline: 12
    hazard: 5
    energy: 330
    consumes: {ammunition: 120}
    on_failure: repeat
  - name: planned maintenance
    class: act
    needs: {engineer: 1, electrician: 1}
    duration: {distribution: normal, mean: 3, sd: 0.5}
    start: 8
    deadline: 13
    essentiality: 40
    energy: 260
    on_failure: touch up
  - name: deck work
    class: act
    needs: {boatswain: 1, seaman: 1}
    duration: {distribution: normal, mean: 3, sd: 0.5}
    start: 8
    deadline: 18
    essentiality: 35
    mental_load: 2
    hazard: 4
    energy: 350
  # Below the essentiality threshold, so always ignored.
  - {name: paint ship, class: act, needs: seaman, duration: 2, start: 15, days: 1, essentiality: 20}

equipment:
  - name: radar
    intermittent: {rate: 0.04, duration: 0.1}
    repairs:
      - name: electronic fault
        failure_rate: 0.015
        needs: electrician
        mental_load: 7
        target: 1
        steps:
          - {name: read the manual, duration: {distribution: lognormal, mean: 0.3, sd: 0.1}}
          - {name: trace the circuit, duration: {distribution: lognormal, mean: 0.8, sd: 0.4}}
          - {name: replace, duration: {distribution: lognormal, mean: 0.6, sd: 0.3}, consumes: {spares: 1}}
          - name: check out
            needs: radarman
            duration: {distribution: lognormal, mean: 0.2, sd: 0.05}
            next: {trace the circuit: 0.2}
  - name: radio
    intermittent: {rate: 0.04, duration: 0.05}
    repairs:
      - name: no output
        failure_rate: 0.008
        needs: radioman
        target: 1.5
        duration: {distribution: lognormal, mean: 1, sd: 0.5}
        consumes: {spares: 1}
  - name: engine
    repairs:
      - name: pump failure
        failure_rate: 0.012
        needs: {engineer: 1, engineman: 1}
        hazard: 5
        energy: 320
        target: 3
        on_failure: touch up
        duration: {distribution: lognormal, mean: 2.5, sd: 1}
        consumes: {spares: 2}

emergencies:
  - name: engine room fire
    rate: 0.004
    needs: 5
    fewest: 2
    uses: engine
    duration: {distribution: normal, mean: 1, sd: 0.2}
    target: 1.2
    time_limit: 3
    essentiality: 100
    hazard: 9
    energy: 450
  - name: person overboard
    rate: 0.004
    needs: 4
    duration: {distribution: normal, mean: 0.35, sd: 0.1}
    target: 0.5
    time_limit: 1
    essentiality: 100
    hazard: 6
    energy: 400

cases:
  - name: set 1  # 14 unqualified people, long day, rough sea
    set:
      <<: &fourteen
        members.officer.count: 3
        members.boatswain.count: 1
        members.electrician.count: 1
        members.seaman.count: 3
      sea_state: 9
  - name: set 2  # 9 unqualified people, long day, rough sea
    set: {sea_state: 9}
  - name: set 3  # 9 unqualified people, long day, calm sea
  - name: set 4  # 14 proficient people, short day, calm sea
    set:
      <<:
        - *fourteen
        - &proficient
          rules.workday: 12
          traits.competence: {fully_qualified: 0.9, minimally_qualified: 0.1}
          traits.secondary_competence: {fully_qualified: 0.9, minimally_qualified: 0.1}
  - name: set 5  # 9 proficient people, short day, rough sea
    set: {<<: *proficient, sea_state: 9}
  - name: set 6  # 9 proficient people, short day, calm sea
    set: *proficient
  - name: set 7  # set 3, a quarter slower
    set: {traits.pace.mean: 1.25}
