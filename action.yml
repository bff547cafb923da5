name: faultcast review
description: Say what to check in a pull request, and how carefully it should be reviewed.
branding: {icon: activity, color: blue}

inputs:
  base:
    description: >-
      The revision to compare with. The default is the pull request's target, or the commit that a
      push started from.
  fail-percentile:
    description: Fail if the change is riskier than this percentage of the repository's own changes.
  coverage:
    description: Cobertura, LCOV, JaCoCo or Go coverage reports, one path a line.
  include:
    description: Patterns of paths to take although they look like tests or others' code, one a line.
  exclude:
    description: Patterns of paths to leave out, one a line.
  fix-pattern:
    description: A regular expression for the messages of commits that fix a bug.
  model:
    description: A model from `faultcast corpus`, to use in place of the shipped one.
  reviewers:
    description: Set to `false` to name no people.
  settings:
    description: Set to `false` not to read faultcast.toml, which fills the inputs that are not given.
    default: "true"
  sarif:
    description: Set to `write` for a SARIF file, or to `upload` to send it to code scanning too.
    default: none
  path:
    description: Where the repository is checked out. The other inputs' paths start there.
    default: .

outputs:
  lane:
    description: How carefully to review the change, as `fast`, `standard` or `careful`.
    value: ${{ steps.review.outputs.lane }}
  needs-comment:
    description: Whether the review has anything to say that is worth a comment, as `true` or `false`.
    value: ${{ steps.review.outputs.needs-comment }}
  percentile:
    description: The percentage of the repository's recent changes to code that were less risky.
    value: ${{ steps.review.outputs.percentile }}
  probability:
    description: The chance that the change needs a fix within a year, from 0 to 1.
    value: ${{ steps.review.outputs.probability }}
  passed:
    description: Whether the gate passed, as `true` or `false`. With no gate it is `true`.
    value: ${{ steps.review.outputs.passed }}
  markdown-file:
    description: The path of the review as Markdown, for a comment.
    value: ${{ steps.review.outputs.markdown-file }}
  json-file:
    description: The path of the review as JSON.
    value: ${{ steps.review.outputs.json-file }}
  tests-file:
    description: The path of a file that lists the tests to run first, one a line.
    value: ${{ steps.review.outputs.tests-file }}
  sarif-file:
    description: The path of the review as SARIF, if `sarif` asks for it.
    value: ${{ steps.review.outputs.sarif-file }}

# Inputs reach a script only through `env`, so that the shell never reads them as code.
runs:
  using: composite
  steps:
    - name: Check the checkout
      id: checkout
      shell: bash
      working-directory: ${{ inputs.path }}
      env:
        SARIF: ${{ inputs.sarif }}
        REVIEWERS: ${{ inputs.reviewers }}
        SETTINGS: ${{ inputs.settings }}
      run: |
        refuse() {
          echo "::error title=faultcast::$1"
          exit 2
        }
        [[ $SARIF =~ ^(none|write|upload)$ ]] || refuse "The input sarif is none, write or upload."
        [[ $REVIEWERS =~ ^(true|false)?$ ]] || refuse "The input reviewers is true or false."
        [[ $SETTINGS =~ ^(true|false)$ ]] || refuse "The input settings is true or false."
        remedy="Check it out with actions/checkout and 'fetch-depth: 0'."
        shallow=$(git rev-parse --is-shallow-repository) || refuse "The repository is missing. $remedy"
        [[ $shallow == false ]] || refuse "The repository is a shallow clone, which lacks the history. $remedy"
        {
          echo "commit=$(git rev-parse HEAD)"
          echo "top=$(git rev-parse --show-toplevel)"
        } >> "$GITHUB_OUTPUT"

    - name: Find Python
      id: python
      uses: actions/setup-python@v7
      with:
        python-version: "3.11" # The version that constraints.txt was resolved for.
        update-environment: false

    - name: Install faultcast
      id: install
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        # In a container, the tool cache is not where this Python was built to look for libpython.
        libraries="$(dirname "$PYTHON")/../lib"
        export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        constraints="$GITHUB_ACTION_PATH/constraints.txt"
        if [[ $RUNNER_OS/$RUNNER_ARCH == macOS/X64 ]]; then
          # The pinned onnxruntime has no wheel for Intel Macs, so pip takes the last that has one.
          grep -v '^onnxruntime==' "$constraints" > "$RUNNER_TEMP/faultcast-constraints.txt"
          constraints="$RUNNER_TEMP/faultcast-constraints.txt"
        fi
        # An environment of its own leaves the job's Python as it was.
        venv="$RUNNER_TEMP/faultcast-venv"
        "$PYTHON" -I -m venv "$venv"
        python="$venv/bin/python"
        [[ -e $python ]] || python="$venv/Scripts/python.exe"
        install() {
          "$python" -I -m pip install --quiet --disable-pip-version-check --no-warn-conflicts \
            --constraint "$constraints" "$@"
        }
        # The light install. The review adds the other libraries if it needs one.
        install --no-deps "$GITHUB_ACTION_PATH"
        "$python" -I -m faultcast.light > "$RUNNER_TEMP/faultcast-light.txt"
        install --requirement "$RUNNER_TEMP/faultcast-light.txt"
        {
          echo "python=$python"
          echo "constraints=$constraints"
          echo "libraries=$libraries"
        } >> "$GITHUB_OUTPUT"

    - name: Restore the history cache
      id: cache
      uses: actions/cache/restore@v6
      with:
        path: ${{ runner.temp }}/faultcast-cache
        key: faultcast-${{ runner.os }}-${{ steps.checkout.outputs.commit }}
        restore-keys: faultcast-${{ runner.os }}-

    - name: Review the change
      id: review
      shell: bash
      working-directory: ${{ inputs.path }}
      env:
        PYTHON: ${{ steps.install.outputs.python }}
        CONSTRAINTS: ${{ steps.install.outputs.constraints }}
        LIBRARIES: ${{ steps.install.outputs.libraries }}
        FAULTCAST_CACHE: ${{ runner.temp }}/faultcast-cache
        BASE: ${{ inputs.base }}
        PUSHED_FROM: ${{ github.event_name == 'push' && github.event.before || '' }}
        FAIL_PERCENTILE: ${{ inputs.fail-percentile }}
        COVERAGE: ${{ inputs.coverage }}
        INCLUDE: ${{ inputs.include }}
        EXCLUDE: ${{ inputs.exclude }}
        FIX_PATTERN: ${{ inputs.fix-pattern }}
        MODEL: ${{ inputs.model }}
        REVIEWERS: ${{ inputs.reviewers }}
        SETTINGS: ${{ inputs.settings }}
        SARIF: ${{ inputs.sarif }}
      run: |
        export LD_LIBRARY_PATH="$LIBRARIES${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        # A new branch has no earlier commit, and a forced push may have dropped it.
        if [[ -z $BASE && -n $PUSHED_FROM ]] && git merge-base --is-ancestor "$PUSHED_FROM" HEAD 2> /dev/null; then
          BASE=$PUSHED_FROM
        fi
        folder=$(mktemp -d "$RUNNER_TEMP/faultcast-XXXXXX")
        # -P keeps the files under review off Python's import path.
        review() { "$PYTHON" -P "$GITHUB_ACTION_PATH/tools/action.py" "$folder" "$BASE"; }
        review && code=0 || code=$?
        if [[ $code == 3 ]]; then
          "$PYTHON" -I -m pip install --quiet --disable-pip-version-check \
            --constraint "$CONSTRAINTS" "$GITHUB_ACTION_PATH" && review && code=0
        fi
        if [[ $code != 0 ]]; then
          echo "::error title=faultcast::The change could not be reviewed. The step's log says why."
          exit 2
        fi

    # The cache is saved before the gate, which would otherwise skip it on failing.
    - name: Save the history cache
      if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v6
      with:
        path: ${{ runner.temp }}/faultcast-cache
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - name: Upload the SARIF file
      if: inputs.sarif == 'upload'
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ steps.review.outputs.sarif-file }}
        checkout_path: ${{ steps.checkout.outputs.top }}
        category: faultcast

    - name: Apply the gate
      shell: bash
      env:
        PASSED: ${{ steps.review.outputs.passed }}
        GATE: ${{ steps.review.outputs.gate }}
      run: |
        if [[ $PASSED != true ]]; then
          echo "::error title=faultcast::$GATE"
          exit 1
        fi
