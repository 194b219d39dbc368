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

// reader reads one vendor's members from the explicit values, the customer's entry and the variables, in that order.
// It collects every mistake, so that the user sees them all at once. It also remembers which members were read, so that
// any other that has a value is a warning.
type reader struct {
	vendor   string
	explicit map[string]string
	getenv   func(string) string

	// entry is the zero value if the customer has none. If others have, absentEntry names it and otherEntries lists them.
	entry        entry
	absentEntry  EntryName
	otherEntries []string
	// overridden has the members whose variables give way to a wider setting in the entry.
	overridden []string

	read            map[string]bool
	credentialsFrom source

	missing  []Missing
	invalid  []Mistake
	warnings []Warning
}

// source is where a value comes from. An earlier one overrides a later one.
type source int

const (
	fromBlock source = iota
	fromEntry
	fromVariables
)

// sourceOf returns the first source that has a value for a member, or else the last.
func (r *reader) sourceOf(name string) source {
	switch {
	case r.explicitValue(name) != "":
		return fromBlock
	case r.entry.values[name] != "":
		return fromEntry
	default:
		return fromVariables
	}
}

// trim removes the white space and byte-order mark that a pasted value, or one read from a file, may have.
func trim(value string) string {
	return strings.TrimFunc(value, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
}

func (r *reader) key(name string) Key { return Key{r.vendor, name} }

func (r *reader) addMistake(name, why string) {
	r.invalid = append(r.invalid, Mistake{Setting: r.key(name), Entry: r.entryOf(name), Why: why})
}

func (r *reader) variable(name string) string { return trim(r.getenv(name)) }

func (r *reader) fromEnvironment(name string) string {
	if slices.Contains(r.overridden, name) {
		return ""
	}
	return r.variable(r.key(name).Variable())
}

func (r *reader) explicitValue(name string) string { return trim(r.explicit[name]) }

// isBlank reports whether a member is given explicitly, but with no value.
func (r *reader) isBlank(name string) bool {
	_, isGiven := r.explicit[name]
	return isGiven && r.explicitValue(name) == ""
}

// peek returns a member's value, without counting it as read.
func (r *reader) peek(name string) string {
	return cmp.Or(r.explicitValue(name), r.entry.values[name], r.fromEnvironment(name))
}

// optional returns a member's value, or "".
func (r *reader) optional(name string) string {
	value := r.peek(name)
	if r.isBlank(name) && value != "" {
		warning := Warning{Kind: EmptyUsesVariable, Setting: r.key(name), InBlock: true, Entry: r.entryOf(name)}
		if name == "customer_id" || name == "tenant_id" {
			warning.Used = value
		}
		r.warnings = append(r.warnings, warning)
	}
	r.read[name] = true
	return value
}

// withDefault returns a member's value, or else the default.
func (r *reader) withDefault(name, byDefault string) string {
	value := r.optional(name)
	if r.isBlank(name) && value == "" {
		r.warnings = append(r.warnings, Warning{Kind: EmptyUsesDefault, Setting: r.key(name), InBlock: true, Used: byDefault})
	}
	return cmp.Or(value, byDefault)
}

// warnOfUnread warns of each member that has a value and was not read. Sources after that of the credentials are
// left alone: they belong to another provider block's or another customer's way to sign in.
func (r *reader) warnOfUnread(members []Member) {
	for _, member := range members {
		if from := r.sourceOf(member.Name); !r.read[member.Name] && r.peek(member.Name) != "" && from <= r.credentialsFrom {
			r.warnings = append(r.warnings, Warning{
				Kind: Unused, Setting: r.key(member.Name), InBlock: from == fromBlock, Entry: r.entryOf(member.Name), Because: member.unusedBecause,
			})
		}
	}
}

// id returns a required identifier.
func (r *reader) id(name string) string {
	value := r.optional(name)
	if value == "" {
		r.missing = append(r.missing, r.anyOf(name))
	}
	if strings.ContainsFunc(value, unicode.IsControl) {
		r.addMistake(name, "holds a control character, such as a line break. Paste it again.")
	}
	return value
}

// credentials returns the names that are set, and a function that reads their values. Credentials come from one
// source only: the first that has any.
func (r *reader) credentials(names []string) (set []string, lookUp func(string) string) {
	r.credentialsFrom = fromVariables
	for _, name := range names {
		if _, isInEntry := r.entry.values[name]; isInEntry {
			r.credentialsFrom = min(r.credentialsFrom, fromEntry)
		}
		r.credentialsFrom = min(r.credentialsFrom, r.sourceOf(name))
	}
	values := map[string]string{}
	for _, name := range names {
		if r.sourceOf(name) == r.credentialsFrom {
			values[name] = r.optional(name)
		}
	}
	lookUp = func(name string) string { return values[name] }
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return lookUp(name) == "" }), lookUp
}

// single returns the one credential that is set, or "" if none is. It records a mistake if there are several.
func (r *reader) single(set []string) string {
	if len(set) == 0 {
		return ""
	}
	if len(set) > 1 {
		r.invalid = append(r.invalid, Mistake{Setting: r.key(set[0]), Entry: r.entryOf(set[0]), ConflictsWith: r.key(set[1]),
			Why: "are both set, and each is a way to sign in. Keep one."})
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

// accessToken accepts a token with or without the scheme of its Authorization header, and returns it without.
func (r *reader) accessToken(value, scheme string) string {
	if len(value) > len(scheme) && strings.EqualFold(value[:len(scheme)], scheme) {
		value = value[len(scheme):]
	}
	if rest.CheckToken(value) != nil {
		r.addMistake("access_token", "holds white space or a control character. Paste the token alone, on one line.")
	}
	return value
}

// url returns a URL to which credentials may be sent, or else the default.
func (r *reader) url(name, byDefault string) string {
	value := r.withDefault(name, byDefault)
	r.checkRehearsalURL(name, value)
	if r.peek(name) == "" {
		return byDefault
	}
	parsed, err := url.Parse(value)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(value, "?#"):
		r.addMistake(name, "must be a URL with no query and no user name, such as https://gateway.internal.")
	case !rest.IsConfidential(parsed):
		r.addMistake(name, "must be https, or http on loopback, since credentials are sent to it.")
	case !rest.IsLoopback(value) && rest.IsLoopback(r.fromEnvironment(name)):
		r.warnings = append(r.warnings, Warning{Kind: OverridesLoopback, Setting: r.key(name), InBlock: r.sourceOf(name) == fromBlock, Entry: r.entryOf(name)})
	}
	return strings.TrimRight(value, "/")
}

// environment returns the index of the configured environment among the names. The first is the default.
func (r *reader) environment(names []string) int {
	value := r.withDefault("environment", names[0])
	i := slices.Index(names, strings.ToLower(value))
	if i < 0 {
		why := "must be " + suggest.Choices(names) + "." + suggest.DidYouMean(value, names)
		if r.sourceOf("environment") == fromEntry {
			value = ""
		}
		r.invalid = append(r.invalid, Mistake{Setting: r.key("environment"), Entry: r.entryOf("environment"), Value: value, Why: why})
	}
	return max(i, 0)
}
