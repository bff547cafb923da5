# The flight software of a CubeSat, from the figures in Symets's thesis (Lviv Polytechnic, 2022).
#   faultcast architecture configs/architecture/nanosatellite.yaml --details
# The thesis chose its rates to compare orders, and does not say in which module a run starts.
illustrative: true
time_unit: hour
mission_time: 1000
order: 3
start: commands
modules:  # The first run of table 2.4, with the thesis's abbreviations.
  commands: {failure_rate: 1e-5}  # CR
  communications: {failure_rate: 1.5e-5}  # C
  flight_plan: {failure_rate: 1e-6}  # FP
  housekeeping: {failure_rate: 5e-5}  # H
  data: {failure_rate: 2e-5}  # DR
  invoker: {failure_rate: 2e-6}  # I
  receiver: {failure_rate: 5e-6}  # R
transitions:
  - {from: commands, to: communications, rate: 0.0012}
  - {from: commands, to: flight_plan, rate: 0.0012}
  - {from: commands, to: housekeeping, rate: 0.0012}
  - {from: communications, to: commands, rate: 0.0012}
  - {from: communications, to: invoker, rate: 0.0012}
  - {from: flight_plan, to: commands, rate: 0.0012}
  - {from: flight_plan, to: data, rate: 0.0012}
  - {from: flight_plan, to: invoker, rate: 0.0012}
  - {from: housekeeping, to: commands, rate: 0.0012}
  - {from: housekeeping, to: invoker, rate: 0.0012}
  - {from: data, to: flight_plan, rate: 0.0012}
  - {from: invoker, to: receiver, rate: 0.0012}
  - {from: receiver, to: invoker, rate: 0.0012}
  - {from: receiver, to: receiver, rate: 0.0012}
histories:
  # Table 2.5 at order 2. It names the running module first, where a path names it last.
  - {path: [commands, communications], failure_rate: 1.5e-5}
  - {path: [commands, flight_plan], failure_rate: 1e-6}
  - {path: [data, flight_plan], failure_rate: 8.5e-5}
  - {path: [commands, housekeeping], failure_rate: 5e-5}
  - {path: [communications, commands], failure_rate: 1e-5}
  - {path: [flight_plan, commands], failure_rate: 1.2e-5}
  - {path: [housekeeping, commands], failure_rate: 1.25e-5}
  - {path: [flight_plan, data], failure_rate: 2e-5}
  - {path: [communications, invoker], failure_rate: 2e-6}
  - {path: [flight_plan, invoker], failure_rate: 1e-6}
  - {path: [housekeeping, invoker], failure_rate: 9e-5}
  - {path: [receiver, invoker], failure_rate: 9.5e-5}
  - {path: [invoker, receiver], failure_rate: 5e-6}
  - {path: [receiver, receiver], failure_rate: 6.5e-6}
  # Table 2.5 at order 3.
  - {path: [communications, commands, communications], failure_rate: 1.5e-5}
  - {path: [flight_plan, commands, communications], failure_rate: 2e-5}
  - {path: [housekeeping, commands, communications], failure_rate: 2.5e-5}
  - {path: [communications, commands, flight_plan], failure_rate: 1e-6}
  - {path: [flight_plan, commands, flight_plan], failure_rate: 3e-6}
  - {path: [housekeeping, commands, flight_plan], failure_rate: 5e-6}
  - {path: [flight_plan, data, flight_plan], failure_rate: 8.5e-5}
  - {path: [communications, commands, housekeeping], failure_rate: 5e-5}
  - {path: [flight_plan, commands, housekeeping], failure_rate: 5.5e-5}
  - {path: [housekeeping, commands, housekeeping], failure_rate: 6e-5}
  - {path: [commands, communications, commands], failure_rate: 1e-5}
  - {path: [commands, flight_plan, commands], failure_rate: 1.2e-5}
  - {path: [data, flight_plan, commands], failure_rate: 1.25e-5}
  - {path: [commands, housekeeping, commands], failure_rate: 1.3e-5}
  - {path: [commands, flight_plan, data], failure_rate: 2e-5}
  - {path: [data, flight_plan, data], failure_rate: 3e-5}
  - {path: [commands, communications, invoker], failure_rate: 2e-6}
  - {path: [commands, flight_plan, invoker], failure_rate: 3e-6}
  - {path: [data, flight_plan, invoker], failure_rate: 4e-6}
  - {path: [commands, housekeeping, invoker], failure_rate: 5e-6}
  - {path: [invoker, receiver, invoker], failure_rate: 7e-6}
  - {path: [receiver, receiver, invoker], failure_rate: 9e-5}
  - {path: [communications, invoker, receiver], failure_rate: 5e-6}
  - {path: [flight_plan, invoker, receiver], failure_rate: 5.5e-6}
  - {path: [housekeeping, invoker, receiver], failure_rate: 6e-6}
  - {path: [receiver, invoker, receiver], failure_rate: 6.2e-6}
  - {path: [invoker, receiver, receiver], failure_rate: 6.3e-6}
  - {path: [receiver, receiver, receiver], failure_rate: 6.5e-6}
