version: "2"

run:
  build-tags: [testacc]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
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
    # Imports point one way. Each rule denies the project's own packages, but for those that it allows.
    depguard:
      rules:
        leaves:
          files: ["**/internal/advice/*", "**/internal/cloudevent/*", "**/internal/wildcard/*", "**/internal/listen/token/*", "**/internal/diskfile/*", "**/internal/mask/*", "**/internal/textfile/*", "**/internal/suggest/*", "**/internal/provider/spelling/*", "!$test"]
          list-mode: lax
          deny: &project
            - pkg: terraform-provider-subscriptions/internal
              desc: imports point one way; CONTRIBUTING.md has the layout
        clients:
          files: ["**/internal/api/*/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/textfile
        policy:
          files: ["**/internal/admin/policy/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/api/citrix
            - terraform-provider-subscriptions/internal/suggest
        admin-webhook-and-settings:
          files: ["**/internal/admin/*", "**/internal/webhook/*", "**/internal/settings/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/admin/policy
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/textfile
        spreadsheet:
          files: ["**/internal/spreadsheet/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/textfile
        systemlog-and-team:
          files: ["**/internal/systemlog/*", "**/internal/team/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/mask
            - terraform-provider-subscriptions/internal/wildcard
            - terraform-provider-subscriptions/internal/admin$
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/spreadsheet
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/textfile
        diagnose:
          files: ["**/internal/provider/diagnose/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/admin$
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/webhook
        conflict:
          files: ["**/internal/provider/conflict/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/provider/diagnose
        run:
          files: ["**/internal/provider/run/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/team
            - terraform-provider-subscriptions/internal/systemlog
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/admin$
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/provider/conflict
            - terraform-provider-subscriptions/internal/provider/diagnose
            - terraform-provider-subscriptions/internal/webhook
        protocol:
          files: ["**/internal/provider/protocol/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/provider/run
        resources:
          files: ["**/internal/provider/*/*", "!**/internal/provider/diagnose/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/provider/conflict
            - terraform-provider-subscriptions/internal/provider/diagnose
            - terraform-provider-subscriptions/internal/admin
            - terraform-provider-subscriptions/internal/provider/discovery
            - terraform-provider-subscriptions/internal/provider/protocol
            - terraform-provider-subscriptions/internal/provider/spelling
            - terraform-provider-subscriptions/internal/provider/run
            - terraform-provider-subscriptions/internal/provider/timeout
            - terraform-provider-subscriptions/internal/provider/webhookurl
            - terraform-provider-subscriptions/internal/listen/token
            - terraform-provider-subscriptions/internal/wildcard
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/systemlog
            - terraform-provider-subscriptions/internal/team
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/webhook
        provider:
          files: ["**/internal/provider/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/provider/
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/webhook
        command-customers:
          files: ["**/internal/command/customers/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/settings
        command-doctor:
          files: ["**/internal/command/doctor/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/admin
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/listen/signature
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/command/customers
            - terraform-provider-subscriptions/internal/systemlog
            - terraform-provider-subscriptions/internal/webhook
        command-export:
          files: ["**/internal/command/export/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/diskfile
            - terraform-provider-subscriptions/internal/admin
            - terraform-provider-subscriptions/internal/api/citrix
            - terraform-provider-subscriptions/internal/command/customers
            - terraform-provider-subscriptions/internal/spreadsheet
            - terraform-provider-subscriptions/internal/team
            - terraform-provider-subscriptions/internal/textfile
        command-review:
          files: ["**/internal/command/review/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/mask
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/admin
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/command/customers
            - terraform-provider-subscriptions/internal/diskfile
            - terraform-provider-subscriptions/internal/spreadsheet
            - terraform-provider-subscriptions/internal/systemlog
            - terraform-provider-subscriptions/internal/textfile
        command-offboard:
          files: ["**/internal/command/offboard/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/admin$
            - terraform-provider-subscriptions/internal/api/citrix
            - terraform-provider-subscriptions/internal/command/customers
            - terraform-provider-subscriptions/internal/systemlog
            - terraform-provider-subscriptions/internal/textfile
        command-log:
          files: ["**/internal/command/log/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/cloudevent
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/admin
            - terraform-provider-subscriptions/internal/command/customers
            - terraform-provider-subscriptions/internal/diskfile
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/spreadsheet
            - terraform-provider-subscriptions/internal/systemlog
        sandbox:
          files: ["**/internal/sandbox/**", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/sandbox/
            - terraform-provider-subscriptions/internal/eventcatalog
        command-sandbox:
          files: ["**/internal/command/sandbox/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/diskfile
            - terraform-provider-subscriptions/internal/admin
            - terraform-provider-subscriptions/internal/api/
            - terraform-provider-subscriptions/internal/command/customers
            - terraform-provider-subscriptions/internal/provider/run # marks the private state of a copy
            - terraform-provider-subscriptions/internal/sandbox$
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/webhook
        command-listen:
          files: ["**/internal/command/listen/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/diskfile
            - terraform-provider-subscriptions/internal/listen/forward
            - terraform-provider-subscriptions/internal/listen/queue
            - terraform-provider-subscriptions/internal/listen/receive
            - terraform-provider-subscriptions/internal/listen/routing
            - terraform-provider-subscriptions/internal/listen/token
            - terraform-provider-subscriptions/internal/cloudevent
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/listen/signature
            - terraform-provider-subscriptions/internal/textfile
        command-trigger:
          files: ["**/internal/command/trigger/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/command/listen
            - terraform-provider-subscriptions/internal/eventcatalog
            - terraform-provider-subscriptions/internal/listen/forward
            - terraform-provider-subscriptions/internal/listen/receive
            - terraform-provider-subscriptions/internal/sandbox$
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/textfile
        listen-queue:
          files: ["**/internal/listen/queue/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/diskfile
        listen-routing:
          files: ["**/internal/listen/routing/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/cloudevent
            - terraform-provider-subscriptions/internal/eventcatalog
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/textfile
            - terraform-provider-subscriptions/internal/wildcard
        listen-receive:
          files: ["**/internal/listen/receive/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/mask
            - terraform-provider-subscriptions/internal/listen/token
            - terraform-provider-subscriptions/internal/cloudevent
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/listen/signature
            - terraform-provider-subscriptions/internal/textfile
        listen-signature:
          files: ["**/internal/listen/signature/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/textfile
        listen-forward:
          files: ["**/internal/listen/forward/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/cloudevent
            - terraform-provider-subscriptions/internal/listen/queue
            - terraform-provider-subscriptions/internal/textfile
        command:
          files: ["**/internal/command/*", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - terraform-provider-subscriptions/internal/eventcatalog
            - terraform-provider-subscriptions/internal/advice
            - terraform-provider-subscriptions/internal/suggest
            - terraform-provider-subscriptions/internal/api/rest
            - terraform-provider-subscriptions/internal/command/
            - terraform-provider-subscriptions/internal/listen/token
            - terraform-provider-subscriptions/internal/listen/routing
            - terraform-provider-subscriptions/internal/listen/signature
            - terraform-provider-subscriptions/internal/sandbox$
            - terraform-provider-subscriptions/internal/systemlog
            - terraform-provider-subscriptions/internal/settings
            - terraform-provider-subscriptions/internal/textfile
        terraform-stays-in-the-provider:
          files: ["$all", "!**/internal/provider/**", "!**/internal/acctest/**", "!$test"]
          list-mode: lax
          deny:
            - pkg: github.com/hashicorp/terraform-plugin-
              desc: only internal/provider knows of Terraform
          allow:
            - github.com/hashicorp/terraform-plugin-log
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - (net.Listener).Close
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
        text: G(204|304|703|704|705) # tests open the files, run the programs and answer the requests that they made
      # Its callers check the origin. This is no nolint, as gosec reports it only in some runs.
      - path: internal/listen/signature/certificate\.go
        linters: [gosec]
        text: G704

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
