kind: fleet
description: >
  Thirty radios, used as in the test, for thirty days with one repair shop. Readiness depends on how many mechanics
  there are and on the cut score that they must reach.
duration: 720
warm_up: 120
replications: 60
parameter_draws: 30
by_system: false

types:
  radio: {count: 30, from_study: true}

operators: {composite: ST}
maintainers: {composite: ST, cut_score: 90}
pools:
  shop: {mechanics: 2}

cases:
  - name: base
  - grid: {maintainers.cut_score: [90, 110], pools.shop.mechanics: [1, 3]}
