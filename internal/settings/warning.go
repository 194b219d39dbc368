package settings

import (
	"fmt"

	"terraform-provider-subscriptions/internal/advice"
)

const accessTokenNeedsNoClient = "An access token is set, and is used with no sign-in."

// Warning is about a setting that does not stop the client from working, but may not do what the user meant. It holds
// no secret.
type Warning struct {
	Kind    WarningKind
	Setting Key
	// InBlock is true if the value at fault is the explicit one, and false if it is the variable's.
	InBlock bool
	// Entry, if set, has the value that is at fault, or that is used in its place.
	Entry EntryName
	// Used is the value that takes the setting's place, if that may be shown.
	Used string
	// Because is why an Unused setting has no effect, or the member of the entry that overrides a variable.
	Because string
}

// WarningKind is what happened to a setting.
type WarningKind int

// The kinds of warning.
const (
	// EmptyUsesVariable and EmptyUsesDefault are about an explicit value that is blank. CheckVariables covers variables.
	EmptyUsesVariable WarningKind = iota
	EmptyUsesDefault
	// Unused is a value that has no effect together with the other settings.
	Unused
	// OverridesLoopback is an explicit URL that leads to a real service, while its variable leads to a sandbox. Any
	// other explicit value overrides its variable with no warning, because that is how provider aliases differ.
	OverridesLoopback
	// IgnoredInRehearsal is an explicit value in whose place a rehearsal uses the sandbox's.
	IgnoredInRehearsal
	// OverriddenByEntry is a URL's variable that gives way to the environment or api_url of the customer's entry.
	OverriddenByEntry
)

// Warning returns a summary that names the setting, and a detail that says what to do.
func (w Wording) Warning(warning Warning) (summary, detail string) {
	variable := warning.Setting.Variable()
	fallback, place := variable, "the provider block"
	if warning.Entry != (EntryName{}) {
		fallback = warning.Setting.Name + " of the " + w.entry(warning.Entry)
	}
	name := w.Name(warning.Setting)
	if !warning.InBlock {
		name, place = fallback, "the entry"
	}
	switch warning.Kind {
	case EmptyUsesVariable:
		used := fallback
		if warning.Used != "" && fallback == variable {
			used = fmt.Sprintf("%q from %s", warning.Used, variable)
		}
		return fmt.Sprintf("%s is empty, so %s is used", name, used), "Give it a value. If you mean to use the variable, set it to null or leave it out."
	case EmptyUsesDefault:
		return fmt.Sprintf("%s is empty, so the default is used", name), fmt.Sprintf("The default is %s. Give it a value, or set it to null or leave it out.", warning.Used)
	case IgnoredInRehearsal:
		return name + " is ignored in a rehearsal", "The sandbox's own settings are used, so that no request reaches the real service. You need change nothing."
	case OverridesLoopback:
		return fmt.Sprintf("%s overrides %s", name, variable), "The variable points at this machine, as in a sandbox, but requests go to the URL in " + place + ". To use the variable, leave that URL out."
	case OverriddenByEntry:
		return fmt.Sprintf("%s is not used with the %s", variable, w.entry(warning.Entry)),
			fmt.Sprintf("The entry's %s says where the customer is. To use that URL all the same, put it in the entry as %s.", warning.Because, warning.Setting.Name)
	default:
		return name + " has no effect", warning.Because + " Remove it, or correct the other settings."
	}
}

// WarningLine returns a warning as one line, for a command.
func (w Wording) WarningLine(warning Warning) string {
	summary, detail := w.Warning(warning)
	return fmt.Sprintf("%s: warning: %s", w.Program, advice.Join(summary, detail))
}
