# The four-module program of Yakovyna's thesis on software reliability (section 3.4), in continuous time.
#   faultcast architecture configs/architecture/four-modules-continuous.yaml
# The thesis prints no transition rates. Here its probabilities are taken as rates an hour.
illustrative: true
time_unit: hour
order: 2
start:  # Table 3.5
  - {path: [Input, Input], probability: 0.45}
  - {path: [Input, Calculation], probability: 0.5}
  - {path: [Input, Exit], probability: 0.05}
modules:  # Table 3.1
  Input: {failure_rate: 0.11}
  Calculation: {failure_rate: 0.18}
  Output: {failure_rate: 0.09}
  Exit: {failure_rate: 0.01}
transitions:  # Table 3.2
  - {from: Input, to: Input, rate: 0.2987}
  - {from: Input, to: Calculation, rate: 0.66233}
  - {from: Input, to: Exit, rate: 0.03897}
  - {from: Calculation, to: Input, rate: 0.2666}
  - {from: Calculation, to: Calculation, rate: 0.05}
  - {from: Calculation, to: Output, rate: 0.6333}
  - {from: Calculation, to: Exit, rate: 0.0501}
  - {from: Output, to: Input, rate: 0.5}
  - {from: Output, to: Output, rate: 0.3148}
  - {from: Output, to: Exit, rate: 0.1852}
histories:  # Table 3.4
  - path: [Input, Input]
    transitions:
      - {to: Input, rate: 0.038}
      - {to: Calculation, rate: 0.962}
  - path: [Input, Calculation]
    transitions:
      - {to: Input, rate: 0.16143}
      - {to: Calculation, rate: 0.0806}
      - {to: Output, rate: 0.6612}
      - {to: Exit, rate: 0.09677}
  - path: [Calculation, Input]
    transitions:
      - {to: Input, rate: 0.4}
      - {to: Calculation, rate: 0.53}
      - {to: Exit, rate: 0.07}
  - path: [Calculation, Calculation]
    transitions:
      - {to: Input, rate: 0.8}
      - {to: Output, rate: 0.2}
  - path: [Calculation, Output]
    transitions:
      - {to: Input, rate: 0.2564}
      - {to: Output, rate: 0.5}
      - {to: Exit, rate: 0.2436}
  - path: [Output, Input]
    transitions:
      - {to: Input, rate: 0.3571}
      - {to: Calculation, rate: 0.5357}
      - {to: Exit, rate: 0.1072}
  - path: [Output, Output]
    transitions:
      - {to: Input, rate: 0.8888}
      - {to: Output, rate: 0.1112}
