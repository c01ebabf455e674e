kind: fleet
description: >
  Thirty radios, used as in the test, for thirty days with one repair shop. In the base case it has two mechanics, who
  must score at least 90 on ST.
duration: 720
warm_up: 120
replications: 400
by_system: false

types:
  radio: {count: 30, from_study: true}

operators: {composite: ST}
maintainers: {composite: ST, cut_score: 90}
pools:
  shop: {mechanics: 2}

cases:
  - name: base
  - {name: one mechanic, set: {pools.shop.mechanics: 1}}
  - {name: three mechanics, set: {pools.shop.mechanics: 3}}
  - {name: one mechanic and cut score 110, set: {pools.shop.mechanics: 1, maintainers.cut_score: 110}}
  - {name: cut score 110, set: {maintainers.cut_score: 110}}
