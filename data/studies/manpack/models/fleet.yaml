kind: fleet
description: >
  Twenty sets, used as in the test, for thirty days with one repair shop. The handbook gives no force: its size and the
  shop are synthetic. In the base case the shop has one mechanic, who must score at least 90 on ST.
duration: 720
warm_up: 120
replications: 200
parameter_draws: 100
by_system: false

types:
  set: {count: 20, from_study: true}

operators: {composite: ST}
maintainers: {composite: ST, cut_score: 90}
pools:
  shop: {mechanics: 1}

cases:
  - name: base
  - {name: cut score 110, set: {maintainers.cut_score: 110}}
  - {name: two mechanics, set: {pools.shop.mechanics: 2}}
