- id: faultcast
  name: defect risk
  description: Say what to check in the staged change, and which tests to run first.
  entry: faultcast review --staged
  language: python
  pass_filenames: false
  # pre-commit hides the output of a hook that passes, and the output is what this one is for.
  verbose: true
  stages: [pre-commit, manual]
  minimum_pre_commit_version: 3.2.0
