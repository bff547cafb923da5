# A cooling system: two of three pumps must run, powered by the grid or by a diesel generator.
illustrative: true
time_unit: hour
mission_time: 30 days
top: no_cooling
gates:
  no_cooling: no_flow or no_power or controller
  no_flow: atleast(2, pump1, pump2, pump3)
  no_power: grid and no_backup
  no_backup: diesel or diesel_serviced
events:
  controller: {mtbf: 20 years, mttr: 4 h}
  grid: {failure_rate: 2/year, mttr: 8 h}
  diesel: {failure_probability: "lognormal(0.02, 3, 0.95)"}
house_events:
  diesel_serviced: false
parameters:
  pump_rate: lognormal(1e-4, 5, 0.95)
common_causes:
  pumps:
    model: MGL
    members: [pump1, pump2, pump3]
    failure_rate: pump_rate
    mttr: 1 day
    factors: [0.05, 0.4]
labels:
  no_cooling: Cooling is lost
  no_flow: Too few pumps run
  no_power: Power is lost
  no_backup: No backup power
  diesel: Diesel fails to start
  diesel_serviced: Diesel is being serviced
