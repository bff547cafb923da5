"""The learners, all scikit-learn estimators, and their way to ONNX."""
