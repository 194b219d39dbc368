# Set working-directory to your configuration's folder. It needs a remote backend, and a mirror of the provider beside it.
# GitHub allows 256 jobs in a matrix. With one state for all, delete the job list, and needs, strategy and TF_WORKSPACE.
# .github/workflows/drift.yml
name: Drift
on:
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    working-directory: customers

jobs:
  list:
    runs-on: ubuntu-latest
    outputs:
      customers: ${{ steps.list.outputs.customers }}
    steps:
      - uses: actions/checkout@v5
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_wrapper: false
      - run: terraform init -input=false -plugin-dir=../mirror
      - id: list
        run: |
          list=$(echo 'jsonencode(keys(local.customers))' | terraform console -var=state_per_customer=false)
          echo "customers=$(echo "$list" | jq --raw-output .)" >>"$GITHUB_OUTPUT"

  plan:
    needs: list
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        customer: ${{ fromJSON(needs.list.outputs.customers) }}
    env:
      CITRIX_CREDENTIALS: ${{ secrets.CITRIX_CREDENTIALS }}
      TF_WORKSPACE: ${{ matrix.customer }}
    steps:
      - uses: actions/checkout@v5
      - uses: hashicorp/setup-terraform@v4
        with:
          # The wrapper would report exit code 2 as a success.
          terraform_wrapper: false
      - run: terraform init -input=false -plugin-dir=../mirror
      - run: terraform plan -input=false -lock=false -detailed-exitcode -out=drift.tfplan
      # Someone who is not allowed and cannot be removed, such as a service principal, is only a warning to the plan.
      - run: terraform show -json drift.tfplan | jq --exit-status 'all(.resource_changes[]; .change.after.spared | length == 0)'
