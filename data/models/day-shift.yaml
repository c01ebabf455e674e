# Synthetic numbers.
kind: fleet
description: >
  40 trucks that run day and night, and the mechanics that it takes to keep them ready: around the clock, on a day
  shift, and on a day shift with weekends off.
duration: 3696      # 22 weeks
warm_up: 336
replications: 100
by_system: false

types:
  truck:
    count: 40
    parts:
      drive train: {mtbf: 200, repair: {distribution: lognormal, mean: 4, sd: 2}}

pools:
  shop: {mechanics: 2}

cases:
  - {name: 1 around the clock, set: {pools.shop.mechanics: 1}}
  - {name: 2 around the clock}
  - {name: 2 on days, set: {pools.shop: {mechanics: 2, shift: &days {from: 8, to: 16}}}}
  - {name: 3 on days, set: {pools.shop: {mechanics: 3, shift: *days}}}
  - {name: 4 on days, set: {pools.shop: {mechanics: 4, shift: *days}}}
  - {name: 8 on days, set: {pools.shop: {mechanics: 8, shift: *days}}}
  - {name: 4 on weekdays, set: {pools.shop: {mechanics: 4, shift: &weekdays {<<: *days, days: 5}}}}
  - {name: 8 on weekdays, set: {pools.shop: {mechanics: 8, shift: *weekdays}}}
  - {name: 4 on weekdays with overtime, set: {pools.shop: {mechanics: 4, shift: {<<: *weekdays, overtime: 2}}}}
