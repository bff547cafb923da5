format_version: 1
illustrative: true
time_unit: hour
order: 2
start: gateway
modules:
  gateway: {failure_rate: 1e-5, uses: [customer]}
  catalogue: {failure_rate: 4e-5, uses: [search]}
  basket: {failure_rate: 6e-5, uses: [customer, quantity], sets: [quantity]}
  payment: {failure_rate: 3e-4, uses: [customer, card, currency], sets: [card, currency]}
  database: {failure_rate: 2e-5, uses: [search, quantity], sets: []}
transitions:
  - {from: gateway, to: catalogue, rate: 2400}
  - {from: gateway, to: basket, rate: 900}
  - {from: gateway, to: payment, rate: 150}
  - {from: catalogue, to: database, rate: 3000}
  - {from: catalogue, to: gateway, rate: 6000}
  - {from: basket, to: database, rate: 7000}
  - {from: payment, to: database, rate: 1200, failure_probability: 1e-7}
  - {from: database, to: gateway, rate: 4000}
histories:
  # A write for a payment is slower and riskier than any other query.
  - path: [payment, database]
    failure_rate: 9e-4
    transitions: [{to: gateway, rate: 1000}]
variables:  # Only `faultcast scenarios` reads these, and each module's `uses` and `sets`.
  customer: {valid: [guest, member], invalid: [blocked]}
  search: {valid: [one word, phrase, empty]}
  quantity: {valid: [1, 99], invalid: [0, 100]}
  card: {valid: [debit, credit], invalid: [expired]}
  currency: {valid: [EUR, UAH]}
