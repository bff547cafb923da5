# The published protocols and settings (Symets, 2022) beside the grouped protocol:
#   faultcast study --config configs/leakage-study.yaml
# One of them LEAKS: it oversamples before it splits. `faultcast train` refuses this file.

study:
  samples: 3
  test_share: 0.2
  # The seven metrics that won the published vote. Every learner is also trained on these alone.
  pinned: [loc, v(g), n, i, branchCount, v, e]
  # Table 3.10: the log-odds of a defect, from the raw metrics.
  equation:
    intercept: -0.99489
    coefficients: {loc: 8.8409e-3, v(g): -1.7126e-1, n: -1.5715e-2, i: -7.1093e-3,
      branchCount: 8.8159e-2, v: 2.4233e-3, e: 7.9552e-7}
    printed_accuracy: 0.829
  # Tables 3.3, 3.16 and 3.17. They stand beside ours only in a study of these projects.
  printed_for: [cm1, jm1, kc1, kc2, pc1]
  printed:
    - {learner: random_forest, metrics: pinned, protocol: balanced, accuracy: 0.857}
    - {learner: random_forest, metrics: all, protocol: balanced, accuracy: 0.705}
    - {learner: svm, metrics: pinned, protocol: balanced, accuracy: 0.835}
    - {learner: svm, metrics: all, protocol: balanced, accuracy: 0.725}
    - {learner: k_nearest_neighbours, metrics: pinned, protocol: balanced, accuracy: 0.827}
    - {learner: k_nearest_neighbours, metrics: all, protocol: balanced, accuracy: 0.632}
    - {learner: decision_tree, metrics: pinned, protocol: balanced, accuracy: 0.801}
    - {learner: decision_tree, metrics: all, protocol: balanced, accuracy: 0.617}
    - {learner: adaboost, metrics: pinned, protocol: balanced, accuracy: 0.815}
    - {learner: adaboost, metrics: all, protocol: balanced, accuracy: 0.720}
    - {learner: gradient_boosting, metrics: pinned, protocol: balanced, accuracy: 0.854}
    - {learner: gradient_boosting, metrics: all, protocol: balanced, accuracy: 0.695}
    - {learner: mlp, metrics: pinned, protocol: oversampled, accuracy: 0.829, precision: 0.883, recall: 0.797, f1: 0.837}
    - {learner: mlp, metrics: all, protocol: oversampled, accuracy: 0.704, precision: 0.794, recall: 0.673, f1: 0.728}
    - {learner: rbf, metrics: pinned, protocol: oversampled, accuracy: 0.877, precision: 0.852, recall: 0.915, f1: 0.882}
    - {learner: rbf, metrics: all, protocol: oversampled, accuracy: 0.747, precision: 0.831, recall: 0.709, f1: 0.765}
    - {learner: rnn, metrics: pinned, protocol: oversampled, accuracy: 0.883, precision: 0.922, recall: 0.857, f1: 0.888}
    - {learner: rnn, metrics: all, protocol: oversampled, accuracy: 0.779, precision: 0.849, recall: 0.745, f1: 0.793}
    - {learner: lstm, metrics: pinned, protocol: oversampled, accuracy: 0.907, precision: 0.928, recall: 0.892, f1: 0.909}
    - {learner: lstm, metrics: all, protocol: oversampled, accuracy: 0.805, precision: 0.877, recall: 0.766, f1: 0.818}
    - {learner: stack_neural, metrics: pinned, protocol: oversampled, accuracy: 0.920, precision: 0.935, recall: 0.907, f1: 0.921}
    - {learner: stack_neural, metrics: all, protocol: oversampled, accuracy: 0.819, precision: 0.881, recall: 0.784, f1: 0.830}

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

  mlp: {architecture: published}
  rbf: {architecture: published}
  rnn: {architecture: published}
  lstm: {architecture: published}

  logistic_regression: {enabled: false}
  extra_trees: {enabled: false}
  anchored_trees: {enabled: false}
  lightgbm: {enabled: false}
