package rest

import (
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
)

// CheckEnvironment returns what is wrong with the proxy and certificate variables, but stops no request by itself.
// net/http and crypto/x509 pass over each of these faults in silence, so every program prints them as warnings.
func CheckEnvironment(getenv func(string) string) (faults []*SetupError) {
	if fault := checkAuthorities(); fault != nil {
		faults = append(faults, fault)
	}
	used := readProxies(getenv)
	for _, scheme := range slices.Sorted(maps.Keys(used.byScheme)) {
		if invalid := used.byScheme[scheme].invalid; invalid != nil {
			faults = append(faults, invalid)
		}
	}
	faults = append(faults, checkUnusedProxies(getenv, used)...)
	if len(used.byScheme) > 0 {
		faults = append(faults, checkExemptions(readVariable(getenv, "NO_PROXY"))...)
	}
	return faults
}

// checkUnusedProxies finds the variables that curl would use, and that have no effect here.
func checkUnusedProxies(getenv func(string) string, used proxies) (faults []*SetupError) {
	for _, upper := range []string{"HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"} {
		lower := strings.ToLower(upper)
		_, value := readVariable(getenv, upper)
		if other := strings.TrimSpace(getenv(lower)); other != "" && other != value {
			faults = append(faults, &SetupError{
				Cause: fmt.Sprintf("%s has no effect, as %s has another value", lower, upper),
				Cure:  "Give both the same value, or unset one.",
			})
		}
	}
	if name, all := readVariable(getenv, "ALL_PROXY"); all != "" && used.byScheme["https"] == nil {
		faults = append(faults, &SetupError{Cause: name + " has no effect, so requests go past the proxy", Cure: "Set HTTPS_PROXY to the same value."})
	}
	return faults
}

// checkExemptions finds the entries of NO_PROXY that can match no host.
func checkExemptions(variable, value string) (faults []*SetupError) {
	for i, entry := range strings.Split(value, ",") {
		if !canMatchHost(strings.TrimSpace(entry)) {
			faults = append(faults, &SetupError{
				Cause: fmt.Sprintf("%s's entry %d matches no host, so it exempts nothing from the proxy", variable, i+1),
				Cure:  "Put commas between entries, and write each as HOST, .DOMAIN, HOST:PORT or a range such as 10.0.0.0/8, with no scheme or quotes.",
			})
		}
	}
	return faults
}

// canMatchHost is true of an empty entry too, as a comma too many does no harm.
func canMatchHost(entry string) bool {
	if _, _, err := net.ParseCIDR(entry); err == nil || entry == "*" {
		return true
	}
	return !strings.ContainsAny(strings.TrimPrefix(entry, "*."), "*;|/<>\"' \t\r\n")
}
