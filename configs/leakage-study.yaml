# The published protocols and settings (Symets, 2022) beside the honest protocol:
#   faultcast study --config configs/leakage-study.yaml
# One of them LEAKS: it oversamples before it splits. `faultcast train` refuses this file.

study:
  samples: 3
  test_share: 0.2

split:
  folds: 3
  inner_folds: 2

prune:
  coefficient: pearson
  threshold: 0.95
  prefer: [loc, v(g), n, v, e]

learners:
  # The six classifiers take scikit-learn's own settings.
  random_forest: {n_estimators: 100, min_samples_leaf: 1, max_samples: null}
  svm: {C: 1.0}
  k_nearest_neighbours: {n_neighbors: 5}
  decision_tree: {max_depth: null, min_samples_leaf: 1}
  adaboost: {learning_rate: 1.0, estimator__max_features: null}
  gradient_boosting: {learning_rate: 0.1, min_samples_leaf: 1, subsample: 1.0, max_features: null}

  mlp: {batch_size: 64, epochs: 5, optimiser: rmsprop, learning_rate: null, fewest_steps: 0}
  rbf: {batch_size: 128, epochs: 5, optimiser: sgd, units: 50, learning_rate: null, fewest_steps: 0}
  rnn: {batch_size: 256, epochs: 50, optimiser: adam, learning_rate: null, metric_a_step: true}
  lstm: {batch_size: 128, epochs: 20, optimiser: sgd, learning_rate: null, metric_a_step: true}

  logistic_regression: {enabled: false}
  extra_trees: {enabled: false}
  anchored_trees: {enabled: false}
  lightgbm: {enabled: false}
