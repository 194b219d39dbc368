package rest

import (
	"net/netip"
	"net/url"
	"strings"
)

// Join adds path segments to a base URL, escaping each.
func Join(base string, segments ...string) string {
	var joined strings.Builder
	joined.WriteString(base)
	for _, segment := range segments {
		// PathEscape leaves colons and dot segments, which servers read as syntax.
		escaped := strings.ReplaceAll(url.PathEscape(segment), ":", "%3A")
		if strings.Trim(segment, ".") == "" {
			escaped = strings.ReplaceAll(segment, ".", "%2E")
		}
		joined.WriteString("/" + escaped)
	}
	return joined.String()
}

// IsLoopback reports whether a URL points at this machine.
func IsLoopback(rawURL string) bool {
	parsed, err := url.Parse(rawURL)
	if err != nil {
		return false
	}
	address, err := netip.ParseAddr(parsed.Hostname())
	return err == nil && address.IsLoopback() || strings.EqualFold(parsed.Hostname(), "localhost")
}

// IsAbsolute reports whether a URL is http or https, and has a host.
func IsAbsolute(parsed *url.URL) bool {
	return parsed.Hostname() != "" && (parsed.Scheme == "https" || parsed.Scheme == "http")
}

// IsConfidential reports whether secrets may be sent to a URL: it is https, or http on loopback.
func IsConfidential(parsed *url.URL) bool {
	return parsed.Scheme == "https" || parsed.Scheme == "http" && IsLoopback(parsed.String())
}

// SameURL reports whether two URLs differ at most in the letter case of their
// scheme and host, or in the slash after a bare host.
func SameURL(a, b string) bool {
	return a == b || NormalURL(a) == NormalURL(b)
}

// NormalURL returns a canonical form, which is equal for URLs for which SameURL is true.
func NormalURL(rawURL string) string {
	parsed, err := url.Parse(rawURL)
	if err != nil {
		return rawURL
	}
	parsed.Host = strings.ToLower(parsed.Host)
	if parsed.Path == "" {
		parsed.Path = "/"
	}
	return parsed.String()
}
