# Five modules in series, each repaired once, from Symets's thesis (Lviv Polytechnic, 2022).
# The rates are chosen here, and do not change the count of states, which its table 4.4 prints.
illustrative: true
time_unit: hour
mission_time: 100
defaults: {failure_rate: 0.005, repair_rate: 0.05, repairs: 1}
components: {M1: {}, M2: {}, M3: {}, M4: {}, M5: {}}
works: M1 and M2 and M3 and M4 and M5
