"""The model files, and the stack that they load into. No training library is imported."""
