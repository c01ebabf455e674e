# The weapons system of section 3.2.2 of Sandia's System of Systems Modeling and Analysis (SAND2005-0020).
# The report gives it no numbers; these are invented.
kind: states
description: Two guns on one power supply, with the levels of lethality that are left.
events:
  electrical: {probability: 0.01, cost: 900}
  M240: {probability: 0.05, cost: 400}
  M242: {probability: 0.10, cost: 2500}
measures:
  No lethality: electrical or (M240 and M242)
  M240 only: M242 and not No lethality
  M242 only: M240 and not No lethality
  Full lethality: not (electrical or M240 or M242)
