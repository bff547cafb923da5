"""The stages that turn labelled tables into a model. `faultcast.train` runs them in order."""
