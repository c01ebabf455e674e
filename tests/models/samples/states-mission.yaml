kind: states
mission_hours: 8
parameters: {pump rate: 0.01}
events:
  a: &pump {failure_rate: {parameter: pump rate}}
  b: *pump
  c: *pump
  d: 0.1
  e: 0.1
  f: 0.2
  g: 0.2
  h: 0.3
  i: 0.3
  slip: 0.1
  second slip: 0.1
common_causes:
  pumps: {members: [a, b, c], mgl: [0.1, 0.3]}
  valves: {members: [d, e], beta: 0.1}
  fans: {members: [f, g], alpha: [0.9, 0.1]}
  seals: {members: [h, i], phi: [0.9, 0.1]}
dependence: {second slip: {after: slip, level: high}}
measures: {lost: a and b and c or d and e or f and g or h and i or slip and second slip}
