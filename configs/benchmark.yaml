# Settings for `faultcast benchmark --config configs/benchmark.yaml`. Flags override them.
# Any section of default.yaml that shapes a fit applies too: data, prune, select, learners and tune.

benchmark:
  learners: [naive_bayes, logistic_regression, random_forest, discriminant]  # With none: all.
  # Each learner is tried after each of these: none, prune, vote, one selector, or your own.
  selectors:
    - none
    - {name: best_five, estimator: sklearn.feature_selection.SelectKBest, k: 5}
  rebalance: [none, smote]  # Or over, under.
  protocol: grouped         # Or bootstrap, next-release, leave-one-project-out.
  repeats: 5
  measure: roc_auc          # What the answer is about. Every other measure is ranked too.

split:
  folds: 5

learners:
  discriminant:
    estimator: sklearn.discriminant_analysis.LinearDiscriminantAnalysis
    solver: lsqr
    shrinkage: auto
