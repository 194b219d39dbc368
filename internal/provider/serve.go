package provider

import (
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/citrixexclusive"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/run"
)

// NewServer returns the provider as a server of Terraform's plugin protocol.
func NewServer(options Options) protocol.Server {
	p := &subscriptionsProvider{options: options, runs: &run.Tracker{}, labels: &protocol.Labels{}}
	server := providerserver.NewProtocol6(p)().(protocol.Server)
	server = citrixexclusive.AllowedSet().Declare(server)
	return protocol.Wrap(server, p.runs, p.labels, options.Grace)
}

// Serve runs the provider as a plugin, and returns when Terraform shuts it down.
func Serve(version string, debug bool) error {
	var serveOptions []tf6server.ServeOpt
	if debug {
		serveOptions = append(serveOptions, tf6server.WithManagedDebug())
	} else {
		silenceUnreadLogs()
	}

	// The framework allocates much short-lived memory while the live heap is tiny, so Go would collect garbage
	// hundreds of times a second. The ballast counts as live heap, which makes collections rarer, but uses no physical
	// memory, as it is never written. A higher GOGC would also multiply the memory used for a large state.
	ballast := make([]byte, 24<<20)
	defer runtime.KeepAlive(ballast)

	options := Options{Version: version, Getenv: os.Getenv, Environ: os.Environ, Clock: rest.SystemClock{}, Dir: "."}
	return tf6server.Serve(Address, func() tfprotov6.ProviderServer { return NewServer(options) }, serveOptions...)
}

// silenceUnreadLogs turns the SDK's logs off unless the user asks for logs. By default the SDK encodes every TRACE
// line, and Terraform parses each one only to discard it.
func silenceUnreadLogs() {
	asked := slices.ContainsFunc(os.Environ(), func(entry string) bool {
		name, value, _ := strings.Cut(entry, "=")
		return strings.HasPrefix(name, "TF_LOG") && value != ""
	})
	if !asked {
		for _, name := range []string{"TF_LOG_SDK", "TF_LOG_SDK_PROTO", "TF_LOG_SDK_FRAMEWORK"} {
			_ = os.Setenv(name, "OFF")
		}
	}
}
