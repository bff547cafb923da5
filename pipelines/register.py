"""The `register` stage of dvc.yaml. Its code is in src/faultcast/stages/."""

from faultcast.cli.stage import run_stage

if __name__ == "__main__":
    run_stage("register")
