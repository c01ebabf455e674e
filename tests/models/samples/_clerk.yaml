kind: attention
replications: 20
cues: [{name: order, arrival: 0.5}]
contexts: [{name: send, cues: order, duration: 0.2}]
