# The diagram of ten modules from Symets's thesis (Lviv Polytechnic, 2022).
# The rates are chosen here, and do not change the structure function that its links reduce to.
illustrative: true
time_unit: hour
mission_time: 100
defaults: {failure_rate: 0.005}
components:
  M1:
  M2:
  M3:
  M4:
  M5:
  M6:
  M7:
  M8:
  M9:
  M10:
links:
  - [in, M1]
  - [M1, M5]
  - [M5, M7]
  - [M7, M8]
  - [M8, M9]
  - [M9, out]
  - [in, M2]
  - [M2, M7]
  - [in, M3]
  - [M3, M6]
  - [M6, M8]
  - [M8, M10]
  - [M10, out]
  - [in, M4]
  - [M4, M6]
