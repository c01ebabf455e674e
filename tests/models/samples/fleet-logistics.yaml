# Supplies, services, mechanics and connections.
kind: fleet
duration: 400
replications: 2
people_share: false
force: {One: {truck: 3, wrecker: 1}, Two: {truck: 3, wrecker: 1}}
people: {mechanic: {error_rate: 0.5, catastrophic: 0}}
types:
  wrecker: {provides: tow, stock: {radio: 3}}
  truck:
    utilisation: 0.7
    parts:
      engine: {mtbf: 60, spare: engine, services: [tow], repair: 4}
      radio: {mtbf: 40, spare: radio, repair: 1, mechanics: 0}
      hull: {mtbf: 80, services: [weld, paint]}
    consumables:
      fuel: {capacity: 100, initial: 40, usage: 2, used_when: [operating, operable], reorder_at: 30, lot: 25}
      charge: {capacity: 20, usage: 1, generation: 0.8, generated_when: [operating, operable, inoperable]}
stores:
  depot:
    engine: {level: 4, initial: 1, reorder_at: 0, lot: 3, lead_time: 30}
    radio: {level: 50}
services:
  tow: {time: 1, mechanics: 0, moves_to: workshop, cost_per_hour: 80}
  weld: {time: 3, mechanics: 2}
  paint: {time: 2}
pools:
  shop: {mechanics: 1, skills: [repair], person: mechanic, carried_by: wrecker}
  welders: {mechanics: 2, skills: [weld]}
  fitters: {mechanics: 1, skills: [paint]}
supplies: {engine: {cost: 1500, weight: 1000, volume: 2}}
connections:
  issue: {from: depot, items: engine, delay: 2}
  express: {from: outside, to: One, items: engine, at: workshop, delay: 5, priority: 0}
  never: {from: outside, items: radio, at: workshop, priority: 0}
  local: {from: wrecker, for: spares, items: radio, nearest: true, delay: 1}
  far: {from: depot, items: radio, delay: 8, priority: 2}
  tanker: {from: outside, for: consumables, delay: 1}
