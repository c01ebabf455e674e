# Standby units, inspections, shifts, repaired spares and cannibalising.
kind: fleet
duration: 1500
replications: 2
force: {One: {truck: 3, pump: 1}, Two: {truck: 3}}
services: {bench: {}}
pools:
  shop: {mechanics: 3, skills: [repair], shift: {from: 6, to: 20, days: 6, overtime: 1}}
  back shop: {mechanics: 3, skills: [bench]}
  both: {mechanics: 1}
stores:
  shelf:
    engine:
      level: 1
      lead_time: 100
      repair: {time: 30, service: bench, mechanics: 2, to_depot: 0.3, depot_time: 90, depot_cost: 5, scrapped: 0.1}
    radio: {level: 0, repair: {time: 12, priority: 3}}
types:
  truck:
    priority: 2
    cannibalise: {time: 1, parts: [engine], within: One}
    parts: {engine: {mtbf: 100, mttr: 3, spare: engine}, radio: {mtbf: 80, mttr: 2, spare: radio, priority: 4}}
  pump:
    parts:
      motor:
        life: {distribution: weibull, shape: 2, scale: 90}
        repair: 9
        restores: 0.5
        count: 2
        need: 1
        dormant: 0.2
        switch_fails: 0.3
        preventive: {every: 40, time: 4, only_if: motor, fixed_dates: true, restores: 0.5, priority: 9}
      valve: {mtbf: 200, repair: 1, hidden: true}
    preventive: {test: {every: 70, time: 0, inspects: valve}}
    functions: {flow: {up: motor, partial: {first: motor 1}}}
