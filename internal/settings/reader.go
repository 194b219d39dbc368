package settings

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/suggest"
)

// reader reads one vendor's members from the provider block and the
// environment, and collects all that is wrong with them for one message.
type reader struct {
	vendor string
	block  map[string]string
	getenv func(string) string

	missing []Missing
	invalid []Mistake
}

// trim takes a value as people paste it, or as file() reads it.
func trim(value string) string {
	return strings.TrimFunc(value, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
}

func (r *reader) key(name string) Key { return Key{r.vendor, name} }

func (r *reader) refuse(name, why string) {
	r.invalid = append(r.invalid, Mistake{Setting: r.key(name), Why: why})
}

func (r *reader) variable(name string) string { return trim(r.getenv(name)) }

func (r *reader) fromEnvironment(name string) string { return r.variable(r.key(name).Variable()) }

func (r *reader) fromBlock(name string) string { return trim(r.block[name]) }

func (r *reader) optional(name string) string {
	return cmp.Or(r.fromBlock(name), r.fromEnvironment(name))
}

// id returns a required identifier.
func (r *reader) id(name string) string {
	value := r.optional(name)
	if value == "" {
		r.missing = append(r.missing, r.anyOf(name))
	}
	if strings.ContainsFunc(value, unicode.IsControl) {
		r.refuse(name, "holds a control character, such as a line break. Paste it again.")
	}
	return value
}

// credentials returns those of the members that are set, and where to look them
// up. That is one place: any in the block turn off all in the environment.
func (r *reader) credentials(names []string) (set []string, lookUp func(string) string) {
	lookUp = r.fromEnvironment
	if slices.ContainsFunc(names, func(name string) bool { return r.fromBlock(name) != "" }) {
		lookUp = r.fromBlock
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return lookUp(name) == "" }), lookUp
}

// only returns the one credential that is set, or "" if none is.
func (r *reader) only(set []string) string {
	if len(set) == 0 {
		return ""
	}
	if len(set) > 1 {
		r.invalid = append(r.invalid, Mistake{Setting: r.key(set[0]), ConflictsWith: r.key(set[1]), Why: "are both set, and each is a way to sign in. Keep one."})
	}
	return set[0]
}

// anyOf describes settings of which one is required.
func (r *reader) anyOf(names ...string) Missing {
	var missing Missing
	for _, name := range names {
		missing.AnyOf = append(missing.AnyOf, r.key(name))
	}
	return missing
}

// accessToken takes a token with or without its header's scheme.
func (r *reader) accessToken(value, scheme string) string {
	if len(value) > len(scheme) && strings.EqualFold(value[:len(scheme)], scheme) {
		value = value[len(scheme):]
	}
	if rest.CheckToken(value) != nil {
		r.refuse("access_token", "holds white space or a control character. Paste the token alone, on one line.")
	}
	return value
}

// url returns a URL to which credentials may be sent, or else the default.
func (r *reader) url(name, byDefault string) string {
	value := r.optional(name)
	if value == "" {
		return byDefault
	}
	parsed, err := url.Parse(value)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(value, "?#"):
		r.refuse(name, "must be a URL with no query and no user name, such as https://gateway.internal.")
	case !rest.Confidential(parsed):
		r.refuse(name, "must be https, or http on loopback, since credentials are sent to it.")
	}
	return strings.TrimRight(value, "/")
}

// environment returns the position of the chosen name. The first is the default.
func (r *reader) environment(names []string) int {
	value := cmp.Or(r.optional("environment"), names[0])
	i := slices.Index(names, strings.ToLower(value))
	if i < 0 {
		why := "must be " + suggest.Choices(names) + "." + suggest.DidYouMean(value, names)
		r.invalid = append(r.invalid, Mistake{Setting: r.key("environment"), Value: value, Why: why})
	}
	return max(i, 0)
}
