# The run, parts, services, functions and references.
kind: fleet
seed: 3
confidence: 0.8
by_replication: true
duration: 300
warm_up: 20
replications: 3
levels: 0.4
timeline_points: 3
by_system: false
trace: 1
force: {One: {truck: 2, drone: 2}, Two: {truck: 1, drone: 2}}
pools: {shop: {mechanics: 2}}
stores: {depot: {seal: {level: 1, lead_time: 20}, oil: {level: 1, lead_time: 50}}}
services: {tow: {time: 1}}
types:
  drone:
    utilisation: 0.8
    parts: {camera: {mtbf: 20, repair: 10, mechanics: 0}, rotor: {failure_rate: 0.03, repair: 4, mechanics: 0}}
    functions: {sensing: {up: camera}, lift: {down: rotor}}
  truck:
    references: {spotting: {to: drone, function: sensing, at_least: 2, nearest: true}}
    parts:
      engine:
        life: {distribution: weibull, shape: 3, scale: 60}
        initial_age: 30
        ages_when: [operating, inoperable]
        repair: 3
        mechanics: 2
        spare: seal
        services: [tow]
        delay: 1
        failed_repair: 0.4
        noticed_after: 2
        preventive: {every: 50, time: 1}
      filter: {life: 40, random_age: true, repair: 1}
      lamp: {mtbf: 30, repair: 1}
    preventive:
      service: {every: 30, time: 1, renews: filter, initial_age: 10, ages_when: operating, mechanics: 2, spare: oil, services: [tow], delay: 1, failed_repair: 0.4, noticed_after: 2}
      wash: {every: 70, time: 1, random_age: true}
    functions:
      targeting: {up: spotting or lamp, green: lamp}
      mobility:
        state_model: {events: [engine, filter, lamp], gates: {stopped: engine or filter, dim: lamp}, goals: [stopped, dim]}
        red: stopped
        yellow: dim
      operability: mobility and targeting
