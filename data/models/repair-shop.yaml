kind: fleet
description: >
  100 machines and 5 mechanics, first come first served. This is the machine-repair queue, whose steady-state
  availability is 0.949820.
duration: 10000
warm_up: 200
replications: 200

types:
  machine:
    count: 100
    parts:
      drive: {mtbf: 100, repair: {distribution: exponential, mean: 4}}

pools:
  shop: {mechanics: 5}
