# The files that the Terraform and OpenTofu registries take as a release.
# `make dist` builds them as a snapshot, and .github/workflows/release.yml publishes those of a tag.
version: 2
project_name: terraform-provider-subscriptions

# GoReleaser leaves its working files here too. `make dist` copies only the release to dist/.
dist: bin/dist

# GoReleaser would otherwise stop where tokens for several Git hosts are set.
force_token: github

snapshot:
  version_template: '{{ envOrDefault "VERSION" .Version }}'

builds:
  - binary: "{{ .ProjectName }}_v{{ .Version }}"
    # Keep this on one line: the GNUmakefile reads it, and replaces it with PLATFORMS.
    targets: [linux_amd64, linux_arm64, darwin_amd64, darwin_arm64, windows_amd64, windows_arm64]
    # Static, and with nothing in it of where or when it was built.
    env: [CGO_ENABLED=0]
    flags: [-trimpath, -buildvcs=false]
    ldflags: ["-s -w -X main.version={{ .Version }}"]
    # 1980-01-01, the earliest date that a zip can hold. A commit's date would not do, as a source archive has no commit.
    mod_timestamp: "315532800"

archives:
  - formats: [zip]
    name_template: "{{ .ProjectName }}_{{ .Version }}_{{ .Os }}_{{ .Arch }}"
    # A pattern that matches nothing keeps the README and the changelog out. Lock files hold a hash of all that is in a zip.
    files: [none*]
    # The mode would otherwise depend on the builder's umask.
    builds_info:
      mode: 0o755

checksum:
  name_template: "{{ .ProjectName }}_{{ .Version }}_SHA256SUMS"
  extra_files: &manifest
    - glob: terraform-registry-manifest.json
      name_template: "{{ .ProjectName }}_{{ .Version }}_manifest.json"

# The registries need a detached signature of the checksums, in binary form.
signs:
  - artifacts: checksum
    args: [--batch, --no-armor, --local-user, "{{ .Env.GPG_FINGERPRINT }}", --output, "${signature}", --detach-sign, "${artifact}"]

release:
  # Named here so that GoReleaser needs no git remote. The registries require this name, and GitHub Actions sets the owner.
  github:
    owner: '{{ envOrDefault "GITHUB_REPOSITORY_OWNER" "" }}'
    name: terraform-provider-subscriptions
  prerelease: auto
  extra_files: *manifest
  header: "[What changed, and how to upgrade]({{ .Env.GITHUB_SERVER_URL }}/{{ .Env.GITHUB_REPOSITORY }}/blob/{{ .Tag }}/CHANGELOG.md)"

# CHANGELOG.md is written for users, and a list of commits is not.
changelog:
  disable: true
