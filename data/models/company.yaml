kind: fleet
description: >
  A company for one week, with its drivers, leaders, mechanics and supplies. The case `base` is the example of Sandia's
  "Human Performance Modeling for System of Systems Analytics", chapter 2, which calls many of its inputs arbitrary.
duration: 168
replications: 200
seed: 71408

force:
  Company A:
    Platoon A: {CAMEL: 1, CV: 1, SAPV: 2, Platoon Leader: 1, NCO: 1}
    Platoon B: {CAMEL: 1, CV: 2, SAPV: 3, Platoon Leader: 1, NCO: 1}
    Parts Truck: 1
    Ammo Truck: 1
    Fuel Truck: 1
  Repair Facility: {Parts Depot: 1, Mechanics Pool: 1, Consumables Depot: 1}

types:
  CV:
    scenario: mobile
    damage: action
    crew: [driver]
    parts: &vehicle
      engine: &engine {failure_rate: 0.0025, spare: engine, services: two mechanics}
      fuel system: {failure_rate: 0.00065, services: one mechanic}
      # Assumed, as the scan loses them: the failure rates of the radio, suspension, wheels and machine gun.
      radio: {failure_rate: 0.001, spare: radio, repair: 1}
      suspension: {failure_rate: 0.001, services: two mechanics}
      wheels: {failure_rate: 0.001, spare: wheels, services: one mechanic}
    consumables: &in-platoon
      fuel: &fuel
        capacity: 50
        reorder_at: {field: 20, facility: 15}
        usage: {distribution: triangular, low: 1.65, mode: 2.2, high: 2.75}
      water: &water
        capacity: 50
        reorder_at: {field: 20, facility: 15}
        usage: {distribution: triangular, low: 0.45, mode: 0.6, high: 0.75}
  SAPV:
    scenario: mobile
    damage: action
    crew: [driver]
    parts:
      <<: *vehicle
      machine gun: {failure_rate: 0.001, spare: machine gun, repair: 1, mechanics: 0}
    consumables:
      <<: *in-platoon
      ammunition:
        capacity: 200
        reorder_at: {field: 50, facility: 100}
        usage: {distribution: triangular, low: 3.75, mode: 5, high: 6.25}
  CAMEL:
    scenario: mobile
    damage: action
    crew: [driver]
    parts: &truck
      <<: *vehicle
      engine: {<<: *engine, failure_rate: 0.0001}
    consumables: *in-platoon
    stock:
      water: {level: 500, reorder_at: {field: 100, facility: 75}}
  Parts Truck: &supplier
    scenario: mobile
    damage: supply
    crew: [supply driver]
    parts: *truck
    consumables:
      fuel: {<<: *fuel, usage: 2.2}
      water: {<<: *water, usage: 0.6}
    stock:  # Assumed, as the scan loses it.
      engine: {level: 2, reorder_at: 1}
      machine gun: {level: 2, reorder_at: 1}
      radio: {level: 2, reorder_at: 1}
      wheels: {level: 4, reorder_at: 2}
  Ammo Truck:
    <<: *supplier
    stock:
      ammunition: {level: 800, reorder_at: {field: 50, facility: 500}}
  Fuel Truck:
    <<: *supplier
    stock:
      fuel: {level: 1500, reorder_at: {field: 100, facility: 1000}}
  Platoon Leader: {person: platoon leader, scenario: mobile, damage: on foot}
  NCO: {person: NCO, scenario: mobile, damage: on foot}
  # The report counts these three among the force's twenty systems, so they are types and not `stores`.
  Parts Depot:
    scenario: static
    stock: {engine: 50, machine gun: 50, radio: 50, wheels: 200}
  Mechanics Pool: {scenario: static}
  Consumables Depot:
    scenario: static
    stock: {ammunition: 50000, fuel: 100000, water: 20000}

# Error rates, reset times and fatigue are the defaults, which are the report's.
people:
  driver: {catastrophic: 0.005, replacement: 0.5}
  # Each supply driver and each mechanic is the only one of a type or title, and so gets the median error rate.
  supply driver: {replacement: 4}
  mechanic: {error_rate: 0.0277, replacement: 6}
  platoon leader: {replacement: 8}
  NCO: {replacement: 8}

ordering:
  platoon: {by: [platoon leader, NCO], to: [Platoon A, Platoon B]}
  suppliers: {by: supply driver, to: [Parts Truck, Ammo Truck, Fuel Truck]}

pools:
  shop: {mechanics: 3, person: mechanic, carried_by: Mechanics Pool}

services:
  one mechanic: {time: {distribution: uniform, low: 2, high: 3}, cost_per_hour: 50}
  two mechanics: {time: {distribution: normal, mean: 3, sd: 0.5}, mechanics: 2, cost_per_hour: 100}

supplies:
  engine: {cost: 1500, weight: 1000, volume: 3}
  machine gun: {cost: 500, weight: 50, volume: 1}
  radio: {cost: 200, weight: 5, volume: 1}
  wheels: {cost: 250, weight: 150, volume: 2}
  ammunition: {cost: 10, weight: 20, volume: 50}
  fuel: {cost: 4.5, weight: 7, volume: 1}
  water: {cost: 1, weight: 5, volume: 1}

connections:
  mechanics: {from: shop, delay: 2}
  platoon parts: {from: Parts Truck, to: [CV, SAPV, CAMEL], at: field, delay: 0.5}
  platoon fuel and ammunition:
    {from: [Fuel Truck, Ammo Truck], to: [CV, SAPV, CAMEL], at: field, delay: 0.5, one_at_a_time: true}
  platoon water: {from: CAMEL, to: [CV, SAPV], nearest: true, at: field, delay: 0.5, one_at_a_time: true}
  platoons at the facility: {from: [Parts Depot, Consumables Depot], to: [CV, SAPV, CAMEL], at: facility, delay: 0.5}
  own fuel: {from: self, to: Fuel Truck, at: field, delay: 0.1}
  suppliers: {from: [Parts Depot, Consumables Depot], to: [Parts Truck, Ammo Truck, Fuel Truck, CAMEL], delay: 5}
  refresh: {from: [Parts Depot, Consumables Depot], for: restocking, delay: 8}

scenarios:
  mobile:
    - {hours: 30}
    - {hours: 12, conditions: {battle: 0.8}}
    - {hours: 30}
    - {hours: 24, place: facility, state: operable, conditions: rest}
    - {hours: 30}
    - {hours: 12, conditions: {battle: 0.6}}
    - {hours: 30}
  static:
    - {hours: 168, place: facility}

conditions:
  battle:
    stress: {driver: 3.46, supply driver: 3.46, platoon leader: 3.46, NCO: 3.46}
    damage_rate: 5
  rest: {damage_rate: 0}

damage:
  action:
    rate: 0.002
    kill: 0.25
    branches:
      people: {probability: 0.5, branches: {driver: 0.2, mechanic: 0.2}}
  supply:
    rate: 0.001
    kill: 0.25
    branches:
      people: {probability: 0.5, branches: {supply driver: 0.2, mechanic: 0.2}}
  on foot:
    rate: 0.002
    branches: {platoon leader: 1, NCO: 1}

cases:
  - name: base
  # The report's run "without humans", which also does away with mechanics and with all combat damage.
  - name: no people or combat
    set:
      human_errors: false
      pools.shop.mechanics: 100
      connections.mechanics.delay: 0
      damage.action.rate: 0
      damage.supply.rate: 0
      damage.on foot.rate: 0
