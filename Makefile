PYTHON ?= python3
VENV := .venv
# Compiling every dependency takes a minute. CI compiles only what it imports, as it goes.
COMPILE ?= --compile-bytecode
READY := $(VENV)/.installed
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
unexport PYTHONDONTWRITEBYTECODE
export MLFLOW_DISABLE_TELEMETRY := true

.PHONY: run test lint ui install constraints starter repository-model forecast-network schemas docs pictures

run: $(READY)
	@git rev-parse --git-dir >/dev/null 2>&1 || git init --quiet
	$(VENV)/bin/dvc repro

# Many tests start the program, which is quicker compiled. Each worker gets one core's threads.
test: $(READY)
	$(VENV)/bin/python -m compileall -q src
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(VENV)/bin/pytest -n 2 --dist loadgroup

# Some tests of every package, in under a minute. tests/quick.py has the rule.
.PHONY: test-quick
test-quick: $(READY)
	PYTHONPATH=tests OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(VENV)/bin/pytest -p quick -n 2 --dist loadfile -q -rfE

# The lowest versions that pyproject.toml allows, in an environment of their own.
.PHONY: test-lowest
TESTS ?= tests/training/learners tests/training/test_classifier.py tests/scoring tests/tables \
	tests/test_workflow.py tests/code tests/reliability/fault_trees tests/cli/test_commands.py
test-lowest: $(READY)
	$(VENV)/bin/uv venv --quiet --clear --python $(VENV)/bin/python .venv-lowest
	$(VENV)/bin/uv pip install --quiet --python .venv-lowest --resolution lowest-direct -e '.[train,workbench]'
	$(VENV)/bin/uv pip install --quiet --python .venv-lowest pytest pytest-xdist hypothesis
	.venv-lowest/bin/pytest $(TESTS)

.PHONY: fuzz
fuzz: $(READY)
	PYTHONPATH=tests $(VENV)/bin/python -m fuzz.campaign $(FUZZ)

lint: $(READY)
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

ui: $(READY)
	$(VENV)/bin/mlflow ui --host 127.0.0.1 --workers 1 \
		--backend-store-uri "$${MLFLOW_TRACKING_URI:-sqlite:///mlflow.db}"

starter: $(READY)
	@test -f data/raw/promise/jm1.arff || { echo "Run first: faultcast fetch promise"; exit 2; }
	$(VENV)/bin/faultcast train --config configs/starter.yaml --out faultcast-out/starter
	cp faultcast-out/starter/model.fcm src/faultcast/scoring/starter.fcm

# CLONES may name a folder of local clones, which are then not downloaded.
repository-model: $(READY)
	$(if $(CLONES),FAULTCAST_CLONES='$(CLONES)') $(VENV)/bin/dvc repro models/repository/dvc.yaml
	cp models/repository/out/repository.fcm src/faultcast/scoring/repository/repository.fcm

forecast-network: $(READY)
	$(VENV)/bin/dvc repro models/forecast/dvc.yaml
	cp faultcast-out/forecast/quantile_network.npz src/faultcast/reliability/growth/forecast/

schemas: $(READY)
	$(VENV)/bin/python -m faultcast.reliability.schemas docs/schemas
	$(VENV)/bin/python -m faultcast.settings.schema docs/schemas

docs: $(READY)
	NO_MKDOCS_2_WARNING=1 $(VENV)/bin/mkdocs build --strict

pictures: $(READY)
	$(VENV)/bin/python tools/pictures.py

install: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt uv
	@# uv is several times quicker, but only pip reads a mirror from pip's own configuration.
	$(VENV)/bin/uv pip install --quiet --python $(VENV) $(COMPILE) -c constraints.txt -e '.[dev]' \
		|| $(VENV)/bin/python -m pip install -c constraints.txt -e '.[dev]'
	touch $@

constraints: $(READY)
	$(VENV)/bin/uv pip freeze --python $(VENV) --exclude-editable --exclude pip --exclude setuptools > constraints.txt
