kind: fleet
duration: 200
replications: 2
types: {truck: {count: 5, parts: {engine: {mtbf: 10, repair: 1, spare: engine}}}}
stores: {depot: {engine: 500}, rear: {engine: 500}}
connections: {post: {from: depot, delay: 8, one_at_a_time: true}}
