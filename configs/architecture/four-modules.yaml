# The four-module program of Yakovyna's thesis on software reliability (section 3.4), in discrete time.
#   faultcast architecture configs/architecture/four-modules.yaml --details
# The thesis prints no durations. These are solved from its module reliabilities (table 3.8: 0.93, 0.86,
# 0.94 and 0.98), so its formula gives its R = 0.74 by construction. The mean visits are independent of them.
illustrative: true
time_unit: hour
order: 2
start:  # Table 3.5
  - {path: [Input, Input], probability: 0.45}
  - {path: [Input, Calculation], probability: 0.5}
  - {path: [Input, Exit], probability: 0.05}
modules:  # Table 3.1
  Input: {failure_rate: 0.11, duration: 0.1947}
  Calculation: {failure_rate: 0.18, duration: 0.2714}
  Output: {failure_rate: 0.09, duration: 0.2274}
  Exit: {failure_rate: 0.01, duration: 2.02}
transitions:  # Table 3.2
  - {from: Input, to: Input, probability: 0.2987}
  - {from: Input, to: Calculation, probability: 0.66233}
  - {from: Input, to: Exit, probability: 0.03897}
  - {from: Calculation, to: Input, probability: 0.2666}
  - {from: Calculation, to: Calculation, probability: 0.05}
  - {from: Calculation, to: Output, probability: 0.6333}
  - {from: Calculation, to: Exit, probability: 0.0501}
  - {from: Output, to: Input, probability: 0.5}
  - {from: Output, to: Output, probability: 0.3148}
  - {from: Output, to: Exit, probability: 0.1852}
histories:  # Table 3.4
  - path: [Input, Input]
    transitions:
      - {to: Input, probability: 0.038}
      - {to: Calculation, probability: 0.962}
  - path: [Input, Calculation]
    transitions:
      - {to: Input, probability: 0.16143}
      - {to: Calculation, probability: 0.0806}
      - {to: Output, probability: 0.6612}
      - {to: Exit, probability: 0.09677}
  - path: [Calculation, Input]
    transitions:
      - {to: Input, probability: 0.4}
      - {to: Calculation, probability: 0.53}
      - {to: Exit, probability: 0.07}
  - path: [Calculation, Calculation]
    transitions:
      - {to: Input, probability: 0.8}
      - {to: Output, probability: 0.2}
  - path: [Calculation, Output]
    transitions:
      - {to: Input, probability: 0.2564}
      - {to: Output, probability: 0.5}
      - {to: Exit, probability: 0.2436}
  - path: [Output, Input]
    transitions:
      - {to: Input, probability: 0.3571}
      - {to: Calculation, probability: 0.5357}
      - {to: Exit, probability: 0.1072}
  - path: [Output, Output]
    transitions:
      - {to: Input, probability: 0.8888}
      - {to: Output, probability: 0.1112}
