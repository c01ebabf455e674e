kind: states
seed: 3
confidence: 0.8
parameter_draws: 20
repairable: true
utilisation: 0.5
most_listed: 1
uncertainty: {distribution: uniform, low: 0.5, high: 1.5}
failure_modes:
  lamp: {failure_rate: 0.001, downtime: 0.5, cost: 4, label: A lamp, uncertainty: {distribution: uniform, low: 0.9, high: 1.1}}
  switch: {probability: 0.01}
events:
  filament breaks: {mode: lamp}
  switch sticks: {mode: switch}
  mains cut: {failure_rate: 0.0002, downtime: 6, cost: 1, label: No mains}
  generator stalls: {probability: 0.02, uncertainty: {distribution: uniform, low: 0.9, high: 1.1}}
external: {generator issued: true}
initial: [Bulb new]
states:
  Light:
    one_of:
      Lit:
        all_of:
          Bulb: [Bulb whole, Bulb new, Bulb blown]
          Power: [On mains, On generator, No power]
      Dark:
gates: {no standby: generator stalls or switch sticks}
transitions:
  - {from: Bulb whole, to: Bulb blown, trigger: filament breaks}
  - {from: On mains, to: On generator, trigger: mains cut, guard: generator issued}
  - {from: On generator, to: No power, trigger: no standby}
  - {from: Lit, to: Dark, guard: Bulb blown or No power}
goals:
  Dark:
  Dark in the field: {state: Dark, initial: [On generator]}
measures: {blown: filament breaks}
