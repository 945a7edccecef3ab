# For GitHub Classroom. In the assignment's template repository, save this as
# .github/workflows/classroom.yml, and put fourc's wheel for Linux into .github/fourc/.
name: Autograding Tests

on:
  push:
  repository_dispatch:
  workflow_dispatch:

permissions:
  actions: read
  checks: write
  contents: read

jobs:
  run-autograding-tests:
    if: github.actor != 'github-classroom[bot]'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5

      - name: Install fourc
        run: |
          python3 -m venv "$RUNNER_TEMP/fourc"
          "$RUNNER_TEMP/fourc/bin/pip" install --no-index .github/fourc/fourc-*.whl
          echo "$RUNNER_TEMP/fourc/bin" >> "$GITHUB_PATH"

      # The assignment is this step, and the flags in the next.
      - name: Build the compiler
        run: make

      - name: Grade the compiler
        run: |
          status=0
          fourc test --lang chimera --stage run --against './compiler {}' \
            --results "$RUNNER_TEMP/results.json" || status=$?
          # Status 1 says only that a case failed.
          [ "$status" -le 1 ]

      - name: Put the results into Classroom's form
        id: fourc
        run: |
          result=$(jq --raw-output '
            [.tests[] | select(.max_score > 0)] as $counted
            | [$counted[] | {
                name,
                score,
                status: (if .score == .max_score then "pass" else "fail" end),
                message: (.output | split("\n")[0] // "")
              }] as $tests
            | {
                version: 1,
                status: (if all($tests[]; .status == "pass") then "pass" else "fail" end),
                max_score: ([$counted[].max_score] | add // 0),
                tests: $tests
              }
            | @base64' "$RUNNER_TEMP/results.json")
          echo "result=$result" >> "$GITHUB_OUTPUT"

      - name: Report the points
        uses: classroom-resources/autograding-grading-reporter@v1
        env:
          FOURC_RESULTS: ${{ steps.fourc.outputs.result }}
        with:
          runners: fourc
