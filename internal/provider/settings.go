package provider

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// settings reads one vendor's members from the provider block and the
// environment, and collects all that is wrong with them for one message.
type settings struct {
	vendor string
	block  map[string]string
	getenv func(string) string

	unknown, missing, invalid []string
}

func newSettings(vendor string, block types.Object, getenv func(string) string) *settings {
	s := &settings{vendor: vendor, block: map[string]string{}, getenv: getenv}
	if block.IsUnknown() {
		s.unknown = []string{vendor}
	}
	members := block.Attributes()
	for _, name := range slices.Sorted(maps.Keys(members)) {
		value, _ := members[name].(types.String)
		if value.IsUnknown() {
			s.unknown = append(s.unknown, vendor+"."+name)
		}
		s.block[name] = trim(value.ValueString())
	}
	return s
}

// connect builds a vendor's client. What is lacking becomes an error only when
// the vendor is used; a mistake in a written block is one at once.
func connect[C any](s *settings, build func(*settings, rest.Options) *C, options rest.Options, diags *diag.Diagnostics) tenant.Connection[C] {
	if len(s.unknown) > 0 {
		return tenant.Connection[C]{Unknown: true, Problem: fmt.Sprintf(
			"The value of %s is not known until apply, and is needed now. Apply what it depends on first, with -target.", strings.Join(s.unknown, " and "))}
	}
	client := build(s, options)
	if len(s.missing) == 0 && len(s.invalid) == 0 {
		return tenant.Connection[C]{Client: client}
	}

	problems := s.invalid
	if len(s.missing) > 0 {
		problems = append(problems, "Set these in the provider block, or as environment variables:\n\n  "+strings.Join(s.missing, "\n  "))
	}
	problem := strings.Join(problems, "\n\n")
	if len(s.invalid) > 0 && len(s.block) > 0 {
		// With no attribute path: Terraform would quote the line, and any secret on it.
		diags.AddError("Invalid "+s.vendor+" settings", problem)
	}
	return tenant.Connection[C]{Problem: problem}
}

// trim takes a value as people paste it, or as file() reads it.
func trim(value string) string {
	return strings.TrimFunc(value, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
}

func variable(vendor, name string) string { return strings.ToUpper(vendor + "_" + name) }

func (s *settings) label(name string) string {
	return fmt.Sprintf("%s.%s (%s)", s.vendor, name, variable(s.vendor, name))
}

func (s *settings) refuse(name, why string) { s.invalid = append(s.invalid, s.label(name)+" "+why) }

func (s *settings) fromEnvironment(name string) string {
	return trim(s.getenv(variable(s.vendor, name)))
}

func (s *settings) optional(name string) string {
	return cmp.Or(s.block[name], s.fromEnvironment(name))
}

// id returns a required identifier.
func (s *settings) id(name string) string {
	value := s.optional(name)
	if value == "" {
		s.missing = append(s.missing, s.label(name))
	}
	if strings.ContainsFunc(value, unicode.IsControl) {
		s.refuse(name, "holds a control character, such as a line break. Paste it again.")
	}
	return value
}

// credential returns the one of these members that is set, and its value.
func (s *settings) credential(names ...string) (name, value string) {
	for _, lookUp := range []func(string) string{func(name string) string { return s.block[name] }, s.fromEnvironment} {
		set := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return lookUp(name) == "" })
		if len(set) > 1 {
			s.refuse(set[0], "and "+s.label(set[1])+" are both set, and each is a way to sign in. Keep one.")
		}
		if len(set) > 0 {
			return set[0], lookUp(set[0])
		}
	}
	s.missing = append(s.missing, s.label(names[0])+", or "+strings.Join(names[1:], " or "))
	return "", ""
}

// accessToken takes a token with or without its header's scheme.
func (s *settings) accessToken(value, scheme string) string {
	if len(value) > len(scheme) && strings.EqualFold(value[:len(scheme)], scheme) {
		value = value[len(scheme):]
	}
	if rest.CheckToken(value) != nil {
		s.refuse("access_token", "holds white space or a control character. Paste the token alone, on one line.")
	}
	return value
}

// url returns a URL to which credentials may be sent, or else the default.
func (s *settings) url(name, byDefault string) string {
	value := s.optional(name)
	if value == "" {
		return byDefault
	}
	parsed, err := url.Parse(value)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(value, "?#"):
		s.refuse(name, "must be a URL with no query and no user name, such as "+byDefault+".")
	case !rest.Confidential(parsed):
		s.refuse(name, "must be https, or http on loopback, since credentials are sent to it.")
	}
	return strings.TrimRight(value, "/")
}

// environment returns the position of the chosen name. The first is the default.
func (s *settings) environment(names []string) int {
	value := cmp.Or(s.optional("environment"), names[0])
	i := slices.Index(names, strings.ToLower(value))
	if i < 0 {
		s.refuse("environment", fmt.Sprintf("is %q, and must be %s.%s", value, diagnose.Choices(names), diagnose.DidYouMean(value, names)))
	}
	return max(i, 0)
}
