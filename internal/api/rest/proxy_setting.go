package rest

import (
	"encoding/base64"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/http/httpproxy"
)

// proxies are the proxies that the environment names. net/http's own reading of it takes a value that it cannot parse
// for no proxy.
type proxies struct {
	// byScheme holds the proxy for each scheme of a request that has one.
	byScheme map[string]*proxy
	// isExempt reports whether a URL is on loopback, or its host is in NO_PROXY.
	isExempt func(*url.URL) bool
}

// readVariable returns a variable's value, or where that is blank the value of its lower-case form, and the name used.
func readVariable(getenv func(string) string, upper string) (name, value string) {
	if value = strings.TrimSpace(getenv(upper)); value != "" {
		return upper, value
	}
	name = strings.ToLower(upper)
	return name, strings.TrimSpace(getenv(name))
}

func readProxies(getenv func(string) string) proxies {
	byScheme := map[string]*proxy{}
	for scheme, variable := range map[string]string{"http": "HTTP_PROXY", "https": "HTTPS_PROXY"} {
		if name, value := readVariable(getenv, variable); value != "" {
			byScheme[scheme] = newProxy(name, value)
		}
	}

	// httpproxy matches NO_PROXY only where there is a proxy, so it is given a placeholder.
	_, exempt := readVariable(getenv, "NO_PROXY")
	choose := (&httpproxy.Config{HTTPProxy: "placeholder", HTTPSProxy: "placeholder", NoProxy: exempt}).ProxyFunc()
	return proxies{byScheme, func(target *url.URL) bool {
		chosen, _ := choose(target)
		return chosen == nil
	}}
}

// forURL returns the proxy through which a URL is reached, or nil if it is reached directly.
func (p proxies) forURL(target *url.URL) *proxy {
	if p.isExempt(target) {
		return nil
	}
	return p.byScheme[target.Scheme]
}

// parseProxy returns a proxy's URL. Its error never quotes the value or url.Parse's error, as any part of a value
// that is written wrongly may be the password.
func parseProxy(variable, value string) (*url.URL, *SetupError) {
	if !strings.Contains(value, "://") {
		value = "http://" + value
	}
	scheme, address, _ := strings.Cut(value, "://")
	at := strings.LastIndex(address, "@")
	_, errWithoutUser := url.Parse(scheme + "://" + address[at+1:])
	parsed, err := url.Parse(value)

	// A slash, question mark or hash ends the host early, so that the user and password are taken for a host and port.
	endsEarly := at >= 0 && strings.ContainsAny(address[:at], "/?#")
	switch {
	case endsEarly, err != nil && errWithoutUser == nil:
		return nil, &SetupError{
			Cause: variable + " cannot be parsed, because its user name or password holds a special character",
			Cure:  `In those two, write % as %25, # as %23, / as %2F, ? as %3F, \ as %5C and a space as %20. Percent-encode other symbols and accented letters too.`,
		}
	case err != nil, !hasProxyAddress(parsed):
		return nil, &SetupError{
			Cause: variable + " cannot be parsed as a proxy's address",
			Cure:  "Write it as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, with no quotes, or unset it.",
		}
	case !hasProxyScheme(parsed) && parsed.Port() == "":
		// With a port, net/http takes any other scheme for http, and that may work.
		return nil, unknownProxyScheme(variable)
	default:
		return parsed, nil
	}
}

func hasProxyAddress(proxy *url.URL) bool {
	_, portErr := strconv.ParseUint(proxy.Port(), 10, 16)
	isMistypedScheme := strings.HasPrefix(proxy.Host, "http") && proxy.Port() == "" && len(proxy.Path) > 1 // as in http:/host
	return proxy.Host != "" && !strings.ContainsAny(proxy.Host, `"';,`) && (proxy.Port() == "" || portErr == nil) && !isMistypedScheme
}

func hasProxyScheme(proxy *url.URL) bool {
	return slices.Contains([]string{"http", "https", "socks5", "socks5h"}, proxy.Scheme)
}

func unknownProxyScheme(variable string) *SetupError {
	return &SetupError{Cause: variable + " has a scheme that is not supported", Cure: "Start it with http://, https:// or socks5://."}
}

// secrets returns each proxy's password, as written and as sent.
func (p proxies) secrets() (secrets []string) {
	for _, proxy := range p.byScheme {
		if proxy.hasCredentials() {
			password, _ := proxy.url.User.Password()
			secrets = append(secrets, password, base64.StdEncoding.EncodeToString([]byte(proxy.url.User.Username()+":"+password)))
		}
	}
	return secrets
}
