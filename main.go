// Command terraform-provider-subscriptions is a Terraform and OpenTofu provider
// for Citrix Cloud and Microsoft Partner Center. Run by hand, it offers the
// commands of internal/cli.
package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/cli"
	"terraform-provider-subscriptions/internal/provider"
)

// version is set by the GNUmakefile.
var version = "0.1.0"

func main() {
	ctx, args := context.Background(), os.Args[1:]
	debug := slices.Equal(args, []string{"-debug"}) || slices.Equal(args, []string{"--debug"})
	startedByTerraform := len(args) == 0 && os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != ""
	if !debug && !startedByTerraform {
		os.Exit(cli.Run(ctx, args, cli.Process{Version: version, Environ: os.Environ(), Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}))
	}

	options := provider.Options{Version: version, Getenv: os.Getenv, Clock: rest.SystemClock{}}
	if err := providerserver.Serve(ctx, provider.New(options), providerserver.ServeOpts{Address: provider.Address, Debug: debug}); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
