// Command terraform-provider-subscriptions is a Terraform and OpenTofu provider
// for Citrix Cloud and Microsoft Partner Center. Run by hand, it offers the
// commands of internal/command.
package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/provider"
)

// version is set by the GNUmakefile and by GoReleaser. A plain go build keeps this one.
var version = "0.5.0"

func main() {
	args := os.Args[1:]
	debug := slices.Equal(args, []string{"-debug"}) || slices.Equal(args, []string{"--debug"})
	startedByTerraform := len(args) == 0 && os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != ""
	if !debug && !startedByTerraform {
		os.Exit(command.Run(context.Background(), args, command.Process{Version: version, Environ: os.Environ(), Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}))
	}

	if err := provider.Serve(version, debug); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
