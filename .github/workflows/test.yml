name: Test
on:
  push:
    branches: [main]
  pull_request:
  workflow_call: # for release.yml

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
          # The tools under internal/tools have modules of their own.
          cache-dependency-path: "**/go.sum"
      # .ci/run installs Terraform, GoReleaser and actionlint with it.
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - run: .ci/run
