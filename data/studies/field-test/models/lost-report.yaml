# Human error and hardware failure in one tree. The errors and the failure rates come from this (synthetic) test, with
# their uncertainty; the flat battery and the relay are assumptions.
kind: states
description: A patrol with two radios must get one report through during an eight-hour night mission.
mission_hours: 8

failure_modes:
  no output: {failure_rate: operating_failure_rate/Transceiver/No output}
  broken lead: {failure_rate: operating_failure_rate/Antenna/Broken lead}
  flat battery: {probability: 0.3}

events:
  keys loaded wrongly: {fitted: p_success/night/Load keys, complement: true}
  report sent wrongly: {fitted: p_success/night/Send report, complement: true}
  battery change botched: {fitted: p_success/night/Change battery, complement: true}
  main transceiver: {mode: no output}
  main antenna: {mode: broken lead}
  main battery: {mode: flat battery}
  spare transceiver: {mode: no output}
  spare antenna: {mode: broken lead}
  spare battery: {mode: flat battery}
  relay down: 0.02

gates:
  main radio lost: main transceiver or main antenna or (main battery and battery change botched)
  spare radio lost: spare transceiver or spare antenna or (spare battery and battery change botched)
  No link: relay down or keys loaded wrongly or (main radio lost and spare radio lost)
  Report lost: No link or report sent wrongly

goals: [Report lost, No link]

cases:
  - {name: as tested}
  - {name: ST=110, set: {
      events.keys loaded wrongly.at: {ST: 110},
      events.report sent wrongly.at: {ST: 110},
      events.battery change botched.at: {ST: 110}}}
  - {name: keys preloaded, set: {events.keys loaded wrongly: 0}}
