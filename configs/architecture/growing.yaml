# A system in testing. Its modules' failure rates follow their growth curves.
illustrative: true
time_unit: hour
mission_time: 1
modules:
  parser: {growth: {a: 40, b: 0.02, tested: 200}}
  planner: {growth: {a: 25, b: 0.03, s: 1, tested: 120}}
  storage: {failure_rate: 0.002}
transitions:
  - {from: parser, to: planner, rate: 60}
  - {from: planner, to: storage, rate: 30}
  - {from: storage, to: parser, rate: 120}
