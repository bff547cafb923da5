format_version: 1
illustrative: true
time_unit: hour
parameters:
  hardware_rate: 1e-4
  glitch_rate: 1e-2
  v1_rate: 1.221e-3
  v2_rate: 7.286e-8
  restart_time: 6 / 60
  first_update_time: 100
  second_update_time: 200
  install_time: 0.5
  repair_time: 200
up: [v1, v2, v3]
down: [v1 glitch, v1 failed, installing v2, v2 glitch, v2 failed, installing v3, v3 glitch, repair]
transitions:
  - {from: v1, to: v1 glitch, rate: glitch_rate}
  - {from: v2, to: v2 glitch, rate: glitch_rate}
  - {from: v3, to: v3 glitch, rate: glitch_rate}
  - {from: v1 glitch, to: v1, rate: 1 / restart_time}
  - {from: v2 glitch, to: v2, rate: 1 / restart_time}
  - {from: v3 glitch, to: v3, rate: 1 / restart_time}
  # After a software failure, the system waits for the next update.
  - {from: v1, to: v1 failed, rate: v1_rate}
  - {from: v2, to: v2 failed, rate: v2_rate}
  - {from: v1, to: installing v2, rate: 1 / first_update_time}
  - {from: v1 failed, to: installing v2, rate: 1 / first_update_time}
  - {from: v2, to: installing v3, rate: 1 / second_update_time}
  - {from: v2 failed, to: installing v3, rate: 1 / second_update_time}
  - {from: installing v2, to: v2, rate: 1 / install_time}
  - {from: installing v3, to: v3, rate: 1 / install_time}
  - {from: v1, to: repair, rate: hardware_rate}
  - {from: v2, to: repair, rate: hardware_rate}
  - {from: v3, to: repair, rate: hardware_rate}
  - {from: repair, to: v3, rate: 1 / repair_time}
