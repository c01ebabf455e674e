kind: fleet
description: >
  A battalion of 99 systems for one week, to show scale and features. The types, their numbers and the scenarios follow
  Sandia's "System of Systems Modeling and Analysis", chapter 3. That prints no other inputs, so all else is synthetic.
duration: 168
replications: 200

force:
  C2V: 1
  Parts Depot: 1
  Company A:
    C2V: 1
    Fuel Truck: 4
    Parts Truck: 1
    Platoon 1: {C2V: 1, ICV: 4, NLOS-C: 8, RSV: 4, Spotter: 1}
    Platoon 2: {C2V: 1, ICV: 4, RSV: 4, UAV: 16}
  Company B:
    C2V: 1
    Fuel Truck: 4
    Parts Truck: 1
    Platoon 1: {C2V: 1, ICV: 4, NLOS-C: 8, RSV: 4}
    Platoon 2: {C2V: 1, ICV: 4, RSV: 4, UAV: 16}

types:
  C2V: &vehicle
    scenario: ground
    damage: vehicle
    crew: [driver]
    parts: &parts
      engine:
        life: {distribution: wearout, mean: 2500, sd: 300, random_fraction: 0.3, burn_in: 50, burn_in_fraction: 0.02}
        random_age: true
        spare: engine
        services: [[tow, drag], overhaul]
        repair: {distribution: lognormal, mean: 6, sd: 2}
        repair_at: facility
        failed_repair: 0.05
      left track: &track
        life: {distribution: weibull, shape: 2, scale: 900, location: 50}
        random_age: true
        spare: track
        repair: {distribution: triangular, low: 1, mode: 2, high: 4}
        preventive: {every: 700, time: 1, spare: track, repair_when: operable}
      right track: *track
      radio 1: &radio {mtbf: 600, spare: radio, mechanics: 0, repair: {distribution: uniform, low: 0.2, high: 0.6}}
      radio 2: *radio
      computer: {mtbf: 1200, ages_when: [operating, operable], repair: {distribution: normal, mean: 1.5, sd: 0.4}}
      sight: {mtbf: 800, spare: sight, repair: {distribution: empirical, values: [0.5, 0.8, 1, 1.2, 3]}}
      thermal sight: {mtbf: 500, spare: sight, repair: 1}
      gun: {mtbf: 1500, repair: 2}
    consumables: &fuel
      fuel: {capacity: 120, reorder_at: {field: 40, facility: 110}, usage: 3}
    stock:
      radio: 1
    external: [visibility]
    functions: &functions
      mobility: engine and left track and right track and fuel and driver
      command: computer and (radio 1 or radio 2)
      sensing: thermal sight or (sight and visibility)
      lethality: gun and sensing
      operability: mobility and command
  ICV:
    <<: *vehicle
    provides: [drag]
    functions:
      <<: *functions
      operability: mobility and command and lethality
  RSV:
    <<: *vehicle
    functions:
      <<: *functions
      operability: mobility and command and sensing
  NLOS-C:
    <<: *vehicle
    references:
      spotting: {to: [UAV, Spotter], function: sensing, at_least: 2}
    functions:
      <<: *functions
      lethality: {up: gun and (spotting or sensing), green: gun and spotting}
      operability: mobility and command and lethality
  UAV:
    scenario: flights
    parts:
      airframe: {mtbf: 60, spare: airframe kit, repair: 2, repair_when: [operable, inoperable]}
      camera: {mtbf: 40, spare: camera, repair: 0.5, mechanics: 0}
      data link: {mtbf: 80, repair: 0.5, mechanics: 0}
    functions:
      sensing: camera and data link and airframe
  Spotter: {person: spotter, scenario: ground, damage: on foot, functions: {sensing: spotter}}
  Fuel Truck: &truck
    scenario: ground
    parts:
      drive train: {mtbf: 2000, repair: 4}
    consumables: *fuel
    stock:
      fuel: {level: 2500, reorder_at: 800, lot: 100}
  Parts Truck:
    <<: *truck
    provides: [tow]
    stock: {track: 6, radio: 6, sight: 4, camera: {level: 8, reorder_at: 4, lot: 4}, airframe kit: 4}
  Parts Depot:
    scenario: depot
    stock:
      engine: {level: 3, lead_time: 96}
      track: {level: 20, reorder_at: 8, lot: 10, lead_time: 72}
      radio: 30
      sight: 20
      camera: 40
      airframe kit: 30

people:
  driver: {error_rate: 0.01, replacement: 1, recovery: 3}
  spotter: {error_rate: 0.02, replacement: 12, recovery: 3}
  mechanic: {error_rate: 0.03, replacement: 6, recovery: 1}

services:
  tow: {time: {distribution: uniform, low: 1, high: 3}, moves_to: facility, cost_per_hour: 80}
  drag: {time: {distribution: uniform, low: 3, high: 6}, moves_to: facility, cost_per_hour: 150}
  overhaul: {mechanics: 2, cost_per_hour: 160}

pools:
  field team: {mechanics: 2, skills: repair, person: mechanic, carried_by: Parts Truck}
  workshop: {mechanics: 4, skills: [repair, overhaul], person: mechanic}

supplies:
  engine: {cost: 40000, weight: 900}
  track: {cost: 3000, weight: 400}
  fuel: {cost: 3, weight: 7}

connections:
  own kit: {from: self, delay: {distribution: uniform, low: 0.1, high: 0.2}}
  company trucks:
    {from: [Parts Truck, Fuel Truck], nearest: true, priority: 2, delay: {distribution: triangular, low: 0.5, mode: 1, high: 2}}
  neighbours: {from: ICV, for: services, nearest: true, delay: 0.3}
  depot: {from: Parts Depot, priority: 3, delay: {distribution: triangular, low: 2, mode: 3, high: 5}}
  workshop: {from: workshop, at: facility, delay: 0.2}
  kits: {from: Parts Truck, to: [C2V, ICV, RSV, NLOS-C], for: restocking, nearest: true, at: facility, delay: 1}
  trucks: {from: Parts Depot, to: Parts Truck, for: restocking, delay: 8}
  bulk fuel: {from: outside, items: fuel, for: restocking, delay: 6}

scenarios:
  ground:
    - {hours: 30, conditions: {rough ground: 0.5}}
    - {hours: 12, conditions: {battle: 0.8, sandstorm: 0.2}}
    - {hours: 30, conditions: {rough ground: 0.5}}
    - {hours: 24, place: facility, state: operable, conditions: rest}
  flights:
    - repeat: 9
      segments:
        - {hours: 2, conditions: {turbulence: 0.2}}
        - {hours: 6, state: operable}
    - {hours: 24, place: facility, state: operable}
  depot:
    - {hours: 168, place: facility}

conditions:
  battle: {stress: typical, damage_rate: 5, usage: 1.3, repair_time: 1.5}
  rough ground: {ageing: {left track: 2, right track: 2}, life: {engine: {random_fraction: 0.4}}}
  sandstorm: {external_down: visibility, failure_rate: {engine: 3}}
  turbulence: {failure_rate: {airframe: 4}, independent: true}
  rest: {damage_rate: 0}

damage:
  vehicle:
    rate: 0.001
    disjoint: true
    branches:
      rocket:
        probability: 0.5
        kill: 0.1
        disjoint: true
        branches:
          left: {probability: 0.3, branches: {left track: 0.5, driver: 0.1}}
          right: {probability: 0.3, branches: {right track: 0.5, gun: 0.2}}
          front: {probability: 0.4, branches: {engine: 0.3, sight: 0.3, mechanic: 0.2}}
      mine: {probability: 0.5, kill: 0.2, branches: {left track: 0.6, right track: 0.6}}
  on foot: {rate: 0.002, kill: 1}
