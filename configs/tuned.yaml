# A random search over every learner's settings, inside each training fold:
#   faultcast train --config configs/tuned.yaml
# If it is interrupted, the same command goes on from the last finished trial.
tune:
  method: random
  trials: 12
  seconds: 30
