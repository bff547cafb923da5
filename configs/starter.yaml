# The model that ships in the package. To build it: faultcast fetch promise && make starter
#
# It uses only the metrics that, for a function of a given length, differ least between NASA's data
# and what `faultcast measure` gives: see docs/source-code.md.
data:
  metrics: [loc, v(g), uniq_Opnd, total_Opnd]

# Deep trees learn the habits of NASA's counting tool, and would not fit in the package.
learners:
  logistic_regression: {metrics: all}
  anchored_trees: {n_estimators: 40, min_samples_leaf: 100}
  random_forest: {enabled: false}
  extra_trees: {enabled: false}
  k_nearest_neighbours: {enabled: false}
  decision_tree: {enabled: false}
  lightgbm: {enabled: false}
  svm: {enabled: false}
  adaboost: {enabled: false}
  gradient_boosting: {enabled: false}
  mlp: {enabled: false}
  rbf: {enabled: false}
  rnn: {enabled: false}
  lstm: {enabled: false}

split:
  protocols: [leave-one-project-out]

track:
  enabled: false
