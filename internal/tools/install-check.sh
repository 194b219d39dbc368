#!/bin/sh
# Installs the provider from source, a zip and a mirror, as a stranger would, and uses it: install-check.sh CLI.
set -eu
cli=$1 name=terraform-provider-subscriptions checkout=$PWD
platform=$(go env GOOS)_$(go env GOARCH)
other_platform=windows_amd64
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Go keeps its caches and settings. Nothing else of the user's is seen, nor written.
GOCACHE=$(go env GOCACHE) GOMODCACHE=$(go env GOMODCACHE) GOENV=$(go env GOENV)
export GOCACHE GOMODCACHE GOENV
for variable in $(env | sed -nE 's/^((TF_|XDG_|GIT_|GPG_|MAKE)[A-Z0-9_]*)=.*/\1/p'); do unset "$variable"; done

step() { printf '==> %s\n' "$*"; }
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" && echo "Failed: $*" && exit 1; }; }
refused() { ! "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" && echo "Should have failed: $*" && exit 1; }; }
printed() { grep -qF -- "$1" "$scratch/log" || { cat "$scratch/log" && echo "Missing from the output: $1" && exit 1; }; }
empty_home() { export HOME="$scratch/$1" GOBIN="$scratch/$1/go/bin" && mkdir "$HOME"; }
copy_example() { mkdir "$HOME/$1" && cd "$HOME/$1" && cp "$checkout/examples/$1"/*.tf .; }
open_example() { copy_example "$1" && quietly "$cli" init -no-color; }

apply_quickstart() { # BINARY VERSION
  quietly "$1" --version
  printed "$name $2"
  quietly "$1" sandbox -- "$cli" apply -auto-approve -no-color
  printed "3 added, 0 changed, 0 destroyed"
}

source=$scratch/source
mkdir "$source"
cp -R .goreleaser.yml GNUmakefile go.mod go.sum main.go examples internal terraform-registry-manifest.json "$source"

step "make install, with no tag"
empty_home installed
git -C "$source" init -q
git -C "$source" -c user.name=check -c user.email=check@example.com commit -q --allow-empty -m Start
quietly make -C "$source" install
test -x "$HOME/.terraform.d/plugins/terraform.local/local/subscriptions/0.5.0/$platform/${name}_v0.5.0"
open_example quickstart
apply_quickstart "$GOBIN/$name" 0.5.0

step "The example module's tests"
open_example module
cp -R "$checkout/examples/module/tests" .
quietly "$cli" init -no-color
quietly "$GOBIN/$name" sandbox -- "$cli" test -no-color
printed "5 passed, 0 failed"

step "A zip of make dist, with a tag"
empty_home dropped
git -C "$source" tag v7.8.9
quietly make -C "$source" dist PLATFORMS="$platform $other_platform"
printf "${name}_7.8.9_%s\n" SHA256SUMS manifest.json "$platform.zip" "$other_platform.zip" | sort >"$scratch/expected"
(cd "$source/dist" && printf '%s\n' *) | sort | diff "$scratch/expected" -
plugins=$HOME/.terraform.d/plugins/terraform.local/local/subscriptions
mkdir -p "$plugins"
cp "$source/dist/${name}_7.8.9_$platform.zip" "$plugins"
open_example quickstart
unpacked=.terraform/providers/terraform.local/local/subscriptions/7.8.9/$platform/${name}_v7.8.9
apply_quickstart "$PWD/$unpacked" 7.8.9

step "A mirror, with a lock file for two platforms"
empty_home mirrored
mkdir -p "$HOME/mirror/terraform.local/local/subscriptions"
cp "$source"/dist/*.zip "$HOME/mirror/terraform.local/local/subscriptions"
copy_example quickstart
# First the fault that the lock file has to prevent: a colleague locked only their own platform.
quietly "$cli" providers lock -no-color -fs-mirror=../mirror -platform="$other_platform"
refused "$cli" init -no-color -plugin-dir=../mirror -lockfile=readonly
printed "checksums"
quietly "$cli" providers lock -no-color -fs-mirror=../mirror -platform="$other_platform" -platform="$platform"
quietly grep -c '"h1:' .terraform.lock.hcl
printed 2
quietly "$cli" init -no-color -plugin-dir=../mirror -lockfile=readonly
apply_quickstart "$PWD/$unpacked" 7.8.9

step "The same mirror, named in the CLI's configuration"
rm -r .terraform
cat >"$HOME/.terraformrc" <<END
provider_installation {
  filesystem_mirror {
    path    = "$HOME/mirror"
    include = ["terraform.local/*/*"]
  }
  direct {
    exclude = ["terraform.local/*/*"]
  }
}
END
quietly "$cli" init -no-color -lockfile=readonly
test -x "$unpacked"

step "The same zip from another folder, with no repository"
cp -R "$source" "$scratch/elsewhere"
rm -rf "$scratch/elsewhere/.git" "$scratch/elsewhere/bin" "$scratch/elsewhere/dist"
quietly make -C "$scratch/elsewhere" dist PLATFORMS="$platform" VERSION=7.8.9
cmp "$source/dist/${name}_7.8.9_$platform.zip" "$scratch/elsewhere/dist/${name}_7.8.9_$platform.zip"
