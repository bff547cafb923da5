stages:
  ingest:
    desc: Read and clean the tables, and split their rows.
    cmd: faultcast stage ingest
    deps:
      - data/raw
    params:
      - configs/default.yaml:
          - seed
          - data
          - split
    outs:
      - data/stages/dataset.json
      - data/stages/parts.json

  prune:
    desc: Keep one metric of each near-collinear group.
    cmd: faultcast stage prune
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
    params:
      - configs/default.yaml:
          - prune
    outs:
      - data/stages/prunings.json

  select:
    desc: Run the nine selectors and count their votes.
    cmd: faultcast stage select
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/prunings.json
    params:
      - configs/default.yaml:
          - seed
          - select
    outs:
      - data/stages/votes.json

  learn_classical:
    desc: Fit the classical learners.
    cmd: faultcast stage learn_classical
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/votes.json
    params:
      - configs/default.yaml:
          - seed
          - learn
          - tune
          - learners.logistic_regression
          - learners.random_forest
          - learners.svm
          - learners.k_nearest_neighbours
          - learners.decision_tree
          - learners.adaboost
          - learners.gradient_boosting
          - learners.extra_trees
          - learners.anchored_trees
          - learners.lightgbm
    outs:
      - data/stages/classical.json

  learn_networks:
    desc: Fit the Keras networks.
    cmd: faultcast stage learn_networks
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/votes.json
    params:
      - configs/default.yaml:
          - seed
          - learn
          - tune
          - learners.mlp
          - learners.rbf
          - learners.rnn
          - learners.lstm
    outs:
      - data/stages/networks.json

  stack:
    desc: Weigh the learners, calibrate, and choose thresholds.
    cmd: faultcast stage stack
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/classical.json
      - data/stages/networks.json
    params:
      - configs/default.yaml:
          - stack
    outs:
      - data/stages/blends.json

  evaluate:
    desc: Score every model on its test rows, beside the baselines.
    cmd: faultcast stage evaluate
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/prunings.json
      - data/stages/votes.json
      - data/stages/classical.json
      - data/stages/networks.json
      - data/stages/blends.json
    params:
      - configs/default.yaml:
          - seed
          - evaluate
          - prune.coefficient
          - stack.save
    outs:
      - results/metrics.json
      - results/predictions.csv
      - results/curves.json
      - results/plots
    metrics:
      - results/summary.json

  export:
    desc: Write the model file. The last one stays until the new one is whole.
    cmd: faultcast stage export
    deps:
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/classical.json
      - data/stages/networks.json
      - data/stages/blends.json
      - results/metrics.json
    outs:
      - results/model.fcm:
          persist: true

  reliability:
    desc: Turn one project's scores into a failure rate and R(t), through its architecture.
    cmd: faultcast stage reliability
    deps:
      - configs/architecture
      - data/raw
      - results/metrics.json
      - results/predictions.csv
    params:
      - configs/default.yaml:
          - reliability
    outs:
      - results/reliability.json

  track:
    desc: Write the report, log the run to MLflow and register the model.
    cmd: faultcast stage track
    deps:
      - data/raw
      - data/stages/dataset.json
      - results/metrics.json
      - results/predictions.csv
      - results/curves.json
      - results/model.fcm
      - results/reliability.json
    params:
      - configs/default.yaml:
          - track
    outs:
      - results/report.html

plots:
  - ROC:
      x: x
      y:
        results/plots/roc/model.csv: y
        results/plots/roc/size_alone.csv: y
      x_label: Share of clean modules flagged
      y_label: Share of defective modules found
  - Precision and recall:
      x: x
      y:
        results/plots/precision_recall/model.csv: y
        results/plots/precision_recall/size_alone.csv: y
      x_label: Recall
      y_label: Precision
  - Calibration:
      x: x
      y:
        results/plots/calibration/model.csv: y
        results/plots/calibration/size_alone.csv: y
      x_label: Predicted probability
      y_label: Share that is defective
