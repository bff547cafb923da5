# ILLUSTRATIVE. NASA publishes no architecture, and its modules have only row numbers, so this model
# deals them out by their last digit. With your own tables, write patterns such as src/parser/**.
illustrative: true
time_unit: hour
order: 2
start: scheduler
modules:
  scheduler: {sources: ["*0"]}
  acquisition: {sources: ["*[123]"]}
  processing: {sources: ["*[4567]"]}
  telemetry: {sources: ["*[89]"]}
transitions:
  - {from: scheduler, to: acquisition, rate: 60}
  - {from: scheduler, to: telemetry, rate: 6}
  - {from: acquisition, to: processing, rate: 600}
  - {from: processing, to: scheduler, rate: 300}
  - {from: processing, to: telemetry, rate: 30}
  - {from: telemetry, to: scheduler, rate: 120}
histories:
  # Results take longer to send than a heartbeat does.
  - {path: [processing, telemetry], transitions: [{to: scheduler, rate: 20}]}
