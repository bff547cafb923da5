# The settings of `dvc repro`, a section for each stage. They are also the defaults of
# `faultcast train`, except for the illustrative figures under `reliability`.
# A file given to `faultcast train --config` needs only what it changes.

format_version: 1
seed: 0

data:
  tables: []          # Paths or patterns under data/raw/. With none: the public PROMISE sets.
  label: null         # These are found from the column names unless set. See docs/tables.md.
  id: null
  size: null
  ignore: []
  metrics: []         # If any are named, only these metrics are used.
  keep: []
  positive: null
  sheet: null
  kind: null
  encoding: null
  delimiter: null
  decimal: null
  header_row: null

split:
  # Any of grouped, leave-one-project-out and next-release; the first is the headline.
  # auto is next-release for a table of dated snapshots, and otherwise grouped.
  protocols: [auto]
  folds: 5
  inner_folds: 3        # For the stack, its calibration and threshold, and for tuning.
  transfer_folds: 3     # With several tables: splits that hold whole tables out. 0 turns them off.

prune:
  coefficient: spearman  # Or pearson.
  threshold: 0.95
  prefer: []             # Metrics to keep first. Size comes next, then the standard order.

select:
  selectors: [boruta, stepwise, exhaustive, random_forest, lightgbm, genetic, pca, panel, autoencoder]
  votes_needed: null    # A majority: 5 of 9. If no metric has that, those with the most votes.
  ratios: true          # Also vote on ratios of McCabe, Halstead and line metrics.
  most_rows: 4000       # The selectors see a sample of a larger training set.
  importance_cut: 1.0   # Forest and LightGBM keep metrics above this multiple of the mean.
  top_share: 0.5        # PCA, the autoencoder and each ranker of the panel keep this share.
  exhaustive_width: 16  # With more metrics than these, a search uses only the strongest.
  search_width: 40
  boruta_rounds: 20
  population: 40
  generations: 30

learn:
  rebalance: none  # Or over, under, smote. Applied to training folds only.

# Any parameter of a learner's estimator may be set, and also:
#   enabled, in_stack: true or false
#   metrics: voted, pruned (the default) or all
#   ratios: add the ratios; with `metrics: voted`, those that won the vote (default true)
#   other_lines: add the lines that no line count covers (default false)
# Add your own as NAME: {estimator: package.Class, ...}. See docs/own-learners.md.
learners:
  logistic_regression: {metrics: voted, C: 0.02}
  naive_bayes: {enabled: false}
  random_forest: {other_lines: true, n_estimators: 80, min_samples_leaf: 5, max_samples: 0.5}
  svm: {C: 0.3, sharpness: 1.0, landmarks: 200}
  k_nearest_neighbours: {n_neighbors: 35}
  decision_tree: {max_depth: 5, min_samples_leaf: 20}
  adaboost: {n_estimators: 50, learning_rate: 0.5}
  gradient_boosting: {n_estimators: 100, learning_rate: 0.05, max_depth: 3, min_samples_leaf: 10}
  extra_trees: {in_stack: false, other_lines: true, n_estimators: 150, min_samples_leaf: 3}
  anchored_trees: {other_lines: true, n_estimators: 150, min_samples_leaf: 3}
  lightgbm: {other_lines: true, n_estimators: 200, learning_rate: 0.025, num_leaves: 31}
  mlp: {units: 50, layers: 2, activation: relu, epochs: 10}
  # To get a network as it was published, replace its settings with {architecture: published}.
  rbf: {metrics: voted, bins: 16, units: 256, members: 2, learning_rate: 0.03, epochs: 15}
  rnn: {metrics: all, other_lines: true, bins: 8, units: 64, layers: 2, members: 3, learning_rate: 0.005, epochs: 10}
  lstm: {metrics: all, other_lines: true, bins: 8, units: 48, layers: 1, members: 2, learning_rate: 0.01, epochs: 10}

tune:
  method: none  # Or grid, random.
  learners: []  # With none named: all.
  trials: 12    # The length of a random search, for each learner in each fold.
  seconds: 60   # For each learner in each fold. No trial starts once they are spent.
  spaces: {}    # Replaces a learner's default search space, as in {svm: {C: [0.1, 1, 10]}}.

stack:
  save: full           # Or neural.
  # What the model will score: same-project (more modules and later releases of the training
  # projects) or other-project. auto is other-project if the first protocol is leave-one-project-out.
  target: auto
  ridge: 10            # The L2 penalty of the logistic meta-learner.
  prior: {anchored_trees: 0.55, lightgbm: 0.13, logistic_regression: 0.06, rbf: 0.06, rnn: 0.1, lstm: 0.1}
  prior_share: 0.8     # The most that the fitted weights are shrunk toward that blend.
  anchor: true         # With false, size is no member of the stack.
  size_share: null     # The shrinkage toward size alone. With null, it is chosen from the data.
  activity_share: 0.7  # With mined history: the shrinkage toward a blend of size and activity.
  least_share: 0.04    # A learner with a smaller share is left out, unless the prior names it.
  threshold: mcc       # Or f1: what the decision threshold maximises on training rows.

evaluate:
  resamples: 500

reliability:
  project: null       # A table or a project. Default: the newest release of the first project.
  fault_rate: 0.001   # ILLUSTRATIVE. Failures per fault, per hour that its module runs.
  architecture: configs/architecture/pipeline.yaml  # ILLUSTRATIVE. With none: time_shares.
  time_shares: equal  # Or size, or a table of `module` and `share`.
  times: [10, 100, 1000]
  illustrative: true  # Whether to mark the figures as examples.

track:
  enabled: true
  experiment: faultcast
  model_name: faultcast
  run_name: null
  holdout: null     # A labelled table on which to compare a new model with the champion.
  promote: true     # With false, only `faultcast promote` changes the champion.
  measure: roc_auc  # Or any other that `faultcast compare --by` takes.
  min_gain: null    # How far a new model must be ahead of the champion in that measure.

run:
  jobs: null       # One for each core, up to 8.
  scheduler: null  # The address of a Dask scheduler.
