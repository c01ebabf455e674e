kind: fleet
duration: 100
precision: 0.01
human_errors: false
types: {truck: {parts: {engine: {mtbf: 10, repair: 1, failed_repair: 0.5}}}}
