"""The base learners: their estimators, settings, tuning and export to ONNX.

To add a learner, enter a scikit-learn classifier in `LEARNERS` in `registry.py`, then list it under
`learners` in `configs/default.yaml` and among the `params` of its stage in `dvc.yaml`. A new
estimator can derive from `BinaryLearner` in `base.py`. The tests cover every entry of the table.
A user needs none of this to add a learner: see `training/own_estimators.py`.
"""
