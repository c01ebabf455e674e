# The example of Sandia National Laboratories, System of Systems Modeling and Analysis (SAND2005-0020), with the nominal
# values of its Table 3.1. Rates are per hour and downtimes in hours.
kind: states
description: A long-range cannon that gets its targets from a UAV or a forward spotter.
seed: 8312004
uncertainty: {distribution: triangular, low: 0.8, mode: 1, high: 1.2}

failure_modes:
  FBCB2 network: {probability: 0.0161, failure_rate: 0.00045, downtime: 0.5}
  SINCGARS radio: {probability: 0.0065, failure_rate: 0.00018, downtime: 0.5}
  axle: {probability: 0.0073, failure_rate: 0.00013, downtime: 10}
  wheel: {probability: 0.0193, failure_rate: 0.00036, downtime: 1}

events:
  # Cannon
  105 mm cannon: {probability: 0.0926, failure_rate: 0.00180, downtime: 4}
  fire control: {probability: 0.0474, failure_rate: 0.00090, downtime: 3}
  machine gun: {probability: 0.0014, failure_rate: 0.00003, downtime: 2}
  flash detector: {probability: 0.0048, failure_rate: 0.00009, downtime: 2}
  FLIR imaging: {probability: 0.0193, failure_rate: 0.00036, downtime: 1}
  glint detector: {probability: 0.0193, failure_rate: 0.00036, downtime: 2}
  NBC sensor: {probability: 0.0097, failure_rate: 0.00018, downtime: 2}
  visible imaging: {probability: 0.0048, failure_rate: 0.00009, downtime: 1}
  cannon batteries: {probability: 0.0165, failure_rate: 0.00031, downtime: 2}
  electrical system: {probability: 0.0165, failure_rate: 0.00031, downtime: 10}
  alternator: {probability: 0.0170, failure_rate: 0.00032, downtime: 6}
  diesel engine: {probability: 0.0287, failure_rate: 0.00054, downtime: 12}
  fuel system: {probability: 0.0097, failure_rate: 0.00018, downtime: 8}
  instrumentation: {probability: 0.0058, failure_rate: 0.00011, downtime: 4}
  steering: {probability: 0.0165, failure_rate: 0.00031, downtime: 8}
  suspension: {probability: 0.0073, failure_rate: 0.00013, downtime: 21}
  transfer case: {probability: 0.0077, failure_rate: 0.00014, downtime: 10}
  transmission: {probability: 0.0058, failure_rate: 0.00011, downtime: 12}
  cannon network: {mode: FBCB2 network}
  cannon radio: {mode: SINCGARS radio}
  axle 1: {mode: axle}
  axle 2: {mode: axle}
  axle 3: {mode: axle}
  axle 4: {mode: axle}
  wheel 1L: {mode: wheel}
  wheel 1R: {mode: wheel}
  wheel 2L: {mode: wheel}
  wheel 2R: {mode: wheel}
  wheel 3L: {mode: wheel}
  wheel 3R: {mode: wheel}
  wheel 4L: {mode: wheel}
  wheel 4R: {mode: wheel}
  # UAV
  EO-IR sensor: {probability: 0.0016, failure_rate: 0.00009, downtime: 2}
  hyperspectral sensor: {probability: 0.0016, failure_rate: 0.00009, downtime: 2}
  SAR: {probability: 0.0397, failure_rate: 0.00225, downtime: 2}
  laser range finder: {probability: 0.0016, failure_rate: 0.00009, downtime: 2}
  target marker: {probability: 0.0016, failure_rate: 0.00009, downtime: 2}
  airframe: {probability: 0.0778, failure_rate: 0.00450, downtime: 1}
  control system: {probability: 0.0778, failure_rate: 0.00450, downtime: 1}
  propulsion: {probability: 0.0627, failure_rate: 0.00360, downtime: 1}
  UAV batteries: {probability: 0.0319, failure_rate: 0.00180, downtime: 1}
  UAV network: {mode: FBCB2 network}
  UAV radio: {mode: SINCGARS radio}
  # Spotter
  laser marker: {probability: 0.0162, failure_rate: 0.00090, downtime: 2}
  spotter lost: {probability: 0.5000, failure_rate: 0.00963, downtime: 4}

states:
  UAV:
    one_of:
      UAV operable:
        all_of:
          UAV mobility: [UAV mobile, UAV immobile]
          UAV sensing: [UAV sees, UAV blind]
          UAV power: [UAV powered, UAV unpowered]
          UAV communications:
            one_of:
              UAV in contact:
                all_of:
                  UAV network link: [UAV network up, UAV network down]
                  UAV radio link: [UAV radio up, UAV radio down]
              UAV out of contact:
      UAV inoperable:
  Forward spotter:
    one_of:
      Spotter operable: [Marker operable, Marker inoperable]
      Spotter inoperable:
      No spotter in area:
  Cannon:
    one_of:
      Cannon operable:
        all_of:
          Lethality:
            one_of:
              Lethal:
                all_of:
                  Targeting: [Precise targeting, Reduced-accuracy targeting, No targeting]
                  Main gun: [Main gun operable, Main gun inoperable]
              No lethality:
          Mobility:
            one_of:
              Mobile:
                all_of:
                  Wheels: [Wheels operable, Wheels inoperable]
                  Axles: [Axles operable, Axles inoperable]
                  Drive train: [Drive train operable, Drive train inoperable]
              Immobile:
          Power: [Powered, Unpowered]
          Communications: [In contact, Out of contact]
          # These two are for close targets, so no goal depends on them.
          Sensing: [Sensing operable, Sensing inoperable]
          Close defence: [Machine gun operable, Machine gun inoperable]
      Cannon inoperable:

transitions:
  - {from: UAV mobile, to: UAV immobile, trigger: airframe or propulsion or control system}
  - from: UAV sees
    to: UAV blind
    trigger: (EO-IR sensor and hyperspectral sensor and SAR) or laser range finder or target marker
  - {from: UAV powered, to: UAV unpowered, trigger: UAV batteries}
  - {from: UAV network up, to: UAV network down, trigger: UAV network}
  - {from: UAV radio up, to: UAV radio down, trigger: UAV radio}
  - {from: UAV in contact, to: UAV out of contact, guard: UAV network down and UAV radio down}
  - {from: UAV operable, to: UAV inoperable, guard: UAV immobile or UAV blind or UAV unpowered or UAV out of contact}

  - {from: Marker operable, to: Marker inoperable, trigger: laser marker}
  - {from: Spotter operable, to: Spotter inoperable, trigger: spotter lost}

  - from: Precise targeting
    to: Reduced-accuracy targeting
    guard: UAV inoperable and Spotter operable and Marker inoperable
  - {from: Reduced-accuracy targeting, to: No targeting, guard: Spotter inoperable}
  - {from: Precise targeting, to: No targeting, guard: UAV inoperable and (No spotter in area or Spotter inoperable)}
  - {from: Main gun operable, to: Main gun inoperable, trigger: 105 mm cannon or fire control}
  - {from: Lethal, to: No lethality, guard: No targeting or Main gun inoperable}
  - from: Wheels operable
    to: Wheels inoperable
    trigger: at least 2 of (wheel 1L, wheel 1R, wheel 2L, wheel 2R, wheel 3L, wheel 3R, wheel 4L, wheel 4R)
  - {from: Axles operable, to: Axles inoperable, trigger: axle 1 or axle 2 or axle 3 or axle 4}
  - from: Drive train operable
    to: Drive train inoperable
    trigger: >
      alternator or diesel engine or fuel system or instrumentation or steering or suspension or transfer case
      or transmission
  - {from: Mobile, to: Immobile, guard: Wheels inoperable or Axles inoperable or Drive train inoperable}
  - {from: Powered, to: Unpowered, trigger: cannon batteries or electrical system}
  - {from: In contact, to: Out of contact, trigger: cannon network and cannon radio}
  - from: Sensing operable
    to: Sensing inoperable
    trigger: glint detector or flash detector or NBC sensor or FLIR imaging or visible imaging
  - {from: Machine gun operable, to: Machine gun inoperable, trigger: machine gun}
  - {from: Cannon operable, to: Cannon inoperable, guard: No lethality or Immobile or Unpowered or Out of contact}

goals: [No targeting, Reduced-accuracy targeting, No lethality, Cannon inoperable, UAV inoperable]

# A goal counts as reached even when the system goes beyond it. With No targeting, these levels add up to 1.
measures:
  Full accuracy: not (Reduced-accuracy targeting or No targeting)
  Reduced accuracy only: Reduced-accuracy targeting and not No targeting

cases:
  - {name: base}
  - {name: repairable, set: {repairable: true}}
  - {name: no spotter, set: {initial: [No spotter in area]}}
