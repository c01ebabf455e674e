# The five runs that section 4.2.4 of Sandia's Human Performance Modeling for System of Systems Analytics calls for.
# In every case the platoons order through their sergeant (the NCO), so that only the model of people differs.
kind: fleet
based_on: company.yaml
description: The company with its platoon sergeants modelled by limited attention, by an error rate, or as faultless.
replications: 1000
people_share: false

cases:
  - name: 1 no human errors
    set:
      <<: &through-the-sergeant {ordering.platoon.by: [NCO, platoon leader]}
      human_errors: false
  - name: 2 attention sergeant alone
    set:
      <<:
        - *through-the-sergeant
        - &others-faultless
          people.driver.error_rate: 0
          people.supply driver.error_rate: 0
          people.mechanic.error_rate: 0
          people.platoon leader.error_rate: 0
        - &attention
          people.NCO.error_rate: 0
          ordering.platoon.attention: {model: platoon-sergeant.yaml, request: ACE resupply}
          ordering.platoon.noticed_after: 4  # assumed
  - name: 3 error-rate sergeant alone
    set: {<<: [*through-the-sergeant, *others-faultless]}
  - name: 4 everyone by error rate
    set: *through-the-sergeant
  - name: 5 everyone with the attention sergeant
    set: {<<: [*through-the-sergeant, *attention]}
