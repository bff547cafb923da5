# A system whose log shows only symbols. symbols.csv is simulated from it: web goes to cache, to db and
# to the end with 0.5, 0.2 and 0.3, and cache goes to web and to db with 0.6 and 0.4.
illustrative: true
start: web
modules:
  web: {emits: [request, slow], exit: 0.5, failure_probability: 0.001}
  cache: {emits: [query, hit], failure_probability: 0.002}
  db: {emits: [query, slow], failure_probability: 0.01}
transitions:
  - {from: web, to: cache}
  - {from: web, to: db}
  - {from: cache, to: web}
  - {from: cache, to: db}
  - {from: db, to: web}
