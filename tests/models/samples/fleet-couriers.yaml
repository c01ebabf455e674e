kind: fleet
duration: 200
replications: 2
types: {truck: {count: 5, parts: {engine: {mtbf: 90, repair: 1, spare: engine, preventive: {every: 30, time: 1}}}}}
connections: {post: {from: outside, delay: 8, one_at_a_time: true}}
