format_version: 1
illustrative: true
time_unit: hour
crews: {fitters: 1}
defaults: {repair_rate: 0.1, crew: fitters}
components:
  mains: {failure_rate: 1e-3, repair_rate: 0.5, crew: null}
  generator: {failure_rate: 5e-3, standby_while: mains, standby_failure_rate: 1e-4}
  pump1: {failure_rate: 8e-4}
  pump2: {failure_rate: 8e-4}
  pump3: {failure_rate: 8e-4}
  controller: {failure_rate: 2e-5, repair_rate: 0.25, crew: null}
groups:
  power: mains or generator
  pumping: atleast(2, pump1, pump2, pump3)
works: power and pumping and controller
