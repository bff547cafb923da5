# Builds the repository model: `make repository-model`. docs/corpus.md describes the stages.
stages:
  mine:
    desc: Label each repository's functions, files and changes.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage mine --out models/repository/out --fetch
    deps:
      - src/faultcast/code
      - src/faultcast/scoring/repository/fix_rate.py
      - src/faultcast/training/corpus/mining.py
    params:
      - configs/corpus.yaml: [repositories, years]
    outs:
      - models/repository/out/tables

  prune:
    desc: Draw the training rows, and keep one metric of each near-collinear group.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage prune --out models/repository/out
    deps:
      - src/faultcast/model/features.py
      - src/faultcast/training/corpus
      - src/faultcast/training/data
      - src/faultcast/training/selection/correlation.py
      - models/repository/out/tables
    params:
      - configs/corpus.yaml: [seed, folds, correlation_threshold, changes]
    outs:
      - models/repository/out/stages/dataset.json
      - models/repository/out/stages/parts.json
      - models/repository/out/stages/prunings.json
      - models/repository/out/pruned.json

  vote:
    desc: Let the feature selectors vote.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage vote --out models/repository/out
    deps:
      - src/faultcast/training/neural
      - src/faultcast/training/selection
      - models/repository/out/stages/dataset.json
      - models/repository/out/stages/parts.json
      - models/repository/out/stages/prunings.json
    params:
      - configs/corpus.yaml: [seed, selectors, votes_needed, changes]
    outs:
      - models/repository/out/stages/votes.json
      - models/repository/out/votes.json

  learn:
    desc: Fit each learner, with whole repositories left out and then on all.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage learn --out models/repository/out
    deps:
      - src/faultcast/training/learners
      - src/faultcast/training/neural
      - models/repository/out/stages/dataset.json
      - models/repository/out/stages/parts.json
      - models/repository/out/stages/votes.json
    params:
      - configs/corpus.yaml: [seed, learners, changes]
    outs:
      - models/repository/out/learners

  stack:
    desc: Weigh the learners, and write the model.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage stack --out models/repository/out
    deps:
      - src/faultcast/model
      - src/faultcast/training/corpus
      - src/faultcast/training/ensemble
      - src/faultcast/training/results
      - models/repository/out/stages/dataset.json
      - models/repository/out/stages/votes.json
      - models/repository/out/learners
    params:
      - configs/corpus.yaml: [changes]
    outs:
      - models/repository/out/stages/blends.json
      - models/repository/out/function
      - models/repository/out/file
      - models/repository/out/change
      - models/repository/out/repository.fcm

  validate:
    desc: Score the held-out repositories, beside the baselines.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage validate --out models/repository/out --fetch
    deps:
      - src/faultcast/code
      - src/faultcast/evaluation
      - src/faultcast/training/corpus
      - models/repository/out/repository.fcm
    params:
      - configs/corpus.yaml: [held_out]
    outs:
      - models/repository/out/held-out
      - models/repository/out/metrics.json
      - models/repository/out/predictions.csv
      - models/repository/out/curves.json
    metrics:
      - models/repository/out/summary.json:
          cache: false

  track:
    desc: Write the report, record the run in MLflow, and challenge the champion.
    wdir: ../..
    cmd: faultcast corpus configs/corpus.yaml --stage track --out models/repository/out
    deps:
      - models/repository/out/repository.fcm
      - models/repository/out/metrics.json
    params:
      - configs/corpus.yaml: [experiment]
    outs:
      - models/repository/out/report.html
      - models/repository/out/run.json
