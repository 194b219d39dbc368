version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocognit
    - gocritic
    - gosec
    - intrange
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - os.RemoveAll
    nolintlint:
      require-explanation: true
      require-specific: true
    gosec:
      excludes:
        - G101 # takes every constant with "token" in its name for a credential
    testifylint:
      disable:
        - require-error # a test may go on after one wrong result, and must off its own goroutine
  exclusions:
    rules:
      - path: _test\.go
        linters: [gosec]
        text: G(204|304|703|704) # tests open the files, and run the programs, that they made

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - terraform-provider-subscriptions

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
