#!/bin/sh
# Generates the docs into a folder, and validates docs/: docs.sh CLI FOLDER. The schema
# is exported here, since tfplugindocs would download Terraform if it found only OpenTofu.
set -eu
cli=$1 folder=$2
address=terraform.local/local/subscriptions
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cp examples/provider/provider.tf "$scratch"
cat >"$scratch/dev.tfrc" <<SETTINGS
provider_installation {
  dev_overrides {
    "$address" = "$PWD/bin"
  }
}
SETTINGS
# tfplugindocs looks a provider up by its short name.
TF_CLI_CONFIG_FILE="$scratch/dev.tfrc" "$cli" -chdir="$scratch" providers schema -json >"$scratch/full.json"
sed "s|\"$address\"|\"subscriptions\"|" "$scratch/full.json" >"$scratch/schema.json"

quietly() { bin/tfplugindocs "$@" --provider-name subscriptions --providers-schema "$scratch/schema.json" >"$scratch/log" 2>&1 || { cat "$scratch/log" && exit 1; }; }
rm -rf "$folder"
quietly generate --rendered-website-dir "$folder"
quietly validate
