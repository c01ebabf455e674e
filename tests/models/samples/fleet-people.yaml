# People and the chain of authority.
kind: fleet
duration: 300
replications: 2
people_share: false
force: {One: {truck: 3, sergeant: 1}, Two: {truck: 1}}
scenarios: {day: [{hours: 16}, {hours: 8, state: operable}]}
types:
  truck:
    crew: [driver]
    parts: {engine: {mtbf: 20, repair: 1, spare: engine}}
    consumables: {fuel: {capacity: 30, usage: 1, reorder_at: 3}}
  sergeant: {person: sergeant}
people:
  driver: {error_rate: 0.05, reset: 1, catastrophic: 0, fatigue: 2, fatigue_model: linear_hazard, recovery: 1, training: 0.8, experience: 0.9, perception: 0.7, task_success: 0.9, tasks_per_hour: 0.3}
  sergeant: {error_rate: 0.3, catastrophic: 0.1, replacement: 8}
supplies: [engine, fuel]
ordering:
  platoon: {by: sergeant}
  company: {to: One, for: spares, delay: 1, forgotten: 0.2, noticed_after: 5, wrong: 0.2}
  battalion: {attention: {model: _clerk.yaml}, noticed_after: 3}
