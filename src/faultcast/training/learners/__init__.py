"""The learners, all scikit-learn estimators, and their way to ONNX."""

__all__: list[str] = []
