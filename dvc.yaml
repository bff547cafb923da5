stages:
  ingest:
    desc: Read and clean the tables, and split their rows.
    cmd: python pipelines/ingest.py
    deps:
      - pipelines/ingest.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/ingest.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - src/faultcast/training/tracking/__init__.py
      - src/faultcast/training/tracking/dvc_workspace.py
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
    cmd: python pipelines/prune.py
    deps:
      - pipelines/prune.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/prune.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/selection/__init__.py
      - src/faultcast/training/selection/correlation.py
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - data/stages/dataset.json
      - data/stages/parts.json
    params:
      - configs/default.yaml:
          - prune
    outs:
      - data/stages/prunings.json

  select:
    desc: Run the nine selectors and count their votes.
    cmd: python pipelines/vote.py
    deps:
      - pipelines/vote.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code/__init__.py
      - src/faultcast/code/cache_folder.py
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/select.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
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
    cmd: python pipelines/learn.py classical
    deps:
      - pipelines/learn.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/learn.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/votes.json
    params:
      - configs/default.yaml:
          - seed
          - learn
          - tune
          - learners.logistic_regression
          - learners.naive_bayes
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
    cmd: python pipelines/learn.py networks
    deps:
      - pipelines/learn.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/learn.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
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
    cmd: python pipelines/stack.py
    deps:
      - pipelines/stack.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/stack.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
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
    cmd: python pipelines/evaluate.py
    deps:
      - pipelines/evaluate.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability/__init__.py
      - src/faultcast/reliability/faults.py
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/report/defects
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/evaluate.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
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
    cmd: python pipelines/export.py
    deps:
      - pipelines/export.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability/__init__.py
      - src/faultcast/reliability/faults.py
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/export.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - data/stages/dataset.json
      - data/stages/parts.json
      - data/stages/classical.json
      - data/stages/networks.json
      - data/stages/blends.json
      - results/metrics.json
    outs:
      - results/model.fcm:
          persist: true

  register:
    desc: Log the run to MLflow, register the model, and promote it if it has earned that.
    cmd: python pipelines/register.py
    deps:
      - pipelines/register.py
      - src/faultcast/__init__.py
      - src/faultcast/cores.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/processes.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/figures.py
      - src/faultcast/report/common/page.py
      - src/faultcast/report/common/table.py
      - src/faultcast/report/defects
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/stages/track.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/corpus
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - src/faultcast/training/tracking
      - data/raw
      - data/holdout
      - data/stages/dataset.json
      - results/metrics.json
      - results/predictions.csv
      - results/curves.json
      - results/model.fcm
    params:
      - configs/default.yaml:
          - track
    outs:
      - results/promotion.json

  champion:
    desc: Copy the champion from the registry, so that `dvc pull` brings it.
    cmd: python pipelines/champion.py
    deps:
      - pipelines/champion.py
      - src/faultcast/__init__.py
      - src/faultcast/cores.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/processes.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability/__init__.py
      - src/faultcast/reliability/faults.py
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/champion.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - src/faultcast/training/tracking
      - results/model.fcm
      - results/promotion.json
    outs:
      - results/champion:
          persist: true

  score:
    desc: Score the unlabelled tables in data/new with the champion.
    cmd: python pipelines/score.py
    deps:
      - pipelines/score.py
      - src/faultcast/__init__.py
      - src/faultcast/cores.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/processes.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/figures.py
      - src/faultcast/report/common/page.py
      - src/faultcast/report/common/table.py
      - src/faultcast/report/defects/__init__.py
      - src/faultcast/report/defects/figures.py
      - src/faultcast/report/monitoring/__init__.py
      - src/faultcast/report/monitoring/page.py
      - src/faultcast/report/monitoring/text.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/new_tables.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/corpus
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - src/faultcast/training/tracking
      - data/new
      - results/champion
    params:
      - configs/default.yaml:
          - data
    outs:
      - results/scores

  monitor:
    desc: Check whether the champion can be trusted on those tables.
    cmd: python pipelines/monitor.py
    deps:
      - pipelines/monitor.py
      - src/faultcast/__init__.py
      - src/faultcast/cores.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/processes.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/figures.py
      - src/faultcast/report/common/page.py
      - src/faultcast/report/common/table.py
      - src/faultcast/report/defects/__init__.py
      - src/faultcast/report/defects/figures.py
      - src/faultcast/report/monitoring/__init__.py
      - src/faultcast/report/monitoring/page.py
      - src/faultcast/report/monitoring/text.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/new_tables.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/corpus
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - src/faultcast/training/tracking
      - data/new
      - results/champion
    params:
      - configs/default.yaml:
          - data
    outs:
      - results/monitoring

  reliability:
    desc: Turn the newest code's scores into a failure rate and R(t), through its architecture.
    cmd: python pipelines/reliability.py
    deps:
      - pipelines/reliability.py
      - src/faultcast/__init__.py
      - src/faultcast/cores.py
      - src/faultcast/errors.py
      - src/faultcast/garbage.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/table.py
      - src/faultcast/report/defects/__init__.py
      - src/faultcast/report/defects/reliability_tables.py
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/reliability.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/trackers
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - configs/architecture
      - data/raw
      - results/metrics.json
      - results/predictions.csv
      - results/scores
      - results/monitoring
    params:
      - configs/default.yaml:
          - reliability
    outs:
      - results/reliability.json

  track:
    desc: Write the report, once the run is tracked and its champion has been used.
    cmd: python pipelines/track.py
    deps:
      - pipelines/track.py
      - src/faultcast/__init__.py
      - src/faultcast/errors.py
      - src/faultcast/lazy.py
      - src/faultcast/light.py
      - src/faultcast/messages.py
      - src/faultcast/progress.py
      - src/faultcast/telemetry.py
      - src/faultcast/versions.py
      - src/faultcast/cli/__init__.py
      - src/faultcast/cli/console.py
      - src/faultcast/cli/signals.py
      - src/faultcast/cli/stage.py
      - src/faultcast/cli/streams.py
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/model
      - src/faultcast/reliability
      - src/faultcast/report/__init__.py
      - src/faultcast/report/common/__init__.py
      - src/faultcast/report/common/figures.py
      - src/faultcast/report/common/page.py
      - src/faultcast/report/common/table.py
      - src/faultcast/report/defects
      - src/faultcast/scoring
      - src/faultcast/stages/__init__.py
      - src/faultcast/stages/on_disk.py
      - src/faultcast/stages/report.py
      - src/faultcast/stages/table.py
      - src/faultcast/tables
      - src/faultcast/training/__init__.py
      - src/faultcast/training/data
      - src/faultcast/training/ensemble
      - src/faultcast/training/journal.py
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - src/faultcast/training/own_estimators.py
      - src/faultcast/training/parallel.py
      - src/faultcast/training/results
      - src/faultcast/training/selection
      - src/faultcast/training/serialization.py
      - src/faultcast/training/settings.py
      - results/metrics.json
      - results/curves.json
      - results/reliability.json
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
