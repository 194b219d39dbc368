package settings

import "fmt"

const accessTokenNeedsNoClient = "An access token is set, and is used with no sign-in."

// Warning is about a setting that does not stop the client from working, but may not do what the user meant. It holds
// no secret.
type Warning struct {
	Kind    WarningKind
	Setting Key
	// InBlock is true if the value at fault is the explicit one, and false if it is the variable's.
	InBlock bool
	// Used is the value that takes the setting's place, if that may be shown.
	Used string
	// Because is why an Unused setting has no effect.
	Because string
}

// WarningKind is what happened to a setting.
type WarningKind int

// The kinds of warning.
const (
	// EmptyUsesVariable and EmptyUsesDefault are about an explicit value that is blank. A blank variable is no warning,
	// because CI systems export unused variables that way.
	EmptyUsesVariable WarningKind = iota
	EmptyUsesDefault
	// Unused is a value that has no effect together with the other settings.
	Unused
	// OverridesLoopback is an explicit URL that leads to a real service, while its variable leads to a sandbox. Any
	// other explicit value overrides its variable with no warning, because that is how provider aliases differ.
	OverridesLoopback
)

// Warning returns a summary that names the setting, and a detail that says what to do.
func (w Wording) Warning(warning Warning) (summary, detail string) {
	variable := warning.Setting.Variable()
	name := variable
	if warning.InBlock {
		name = w.Name(warning.Setting)
	}
	switch warning.Kind {
	case EmptyUsesVariable:
		used := variable
		if warning.Used != "" {
			used = fmt.Sprintf("%q from %s", warning.Used, variable)
		}
		return fmt.Sprintf("%s is empty, so %s is used", name, used), "Give it a value. If you mean to use the variable, set it to null or leave it out."
	case EmptyUsesDefault:
		return fmt.Sprintf("%s is empty, so the default is used", name), fmt.Sprintf("The default is %s. Give it a value, or set it to null or leave it out.", warning.Used)
	case OverridesLoopback:
		return fmt.Sprintf("%s overrides %s", name, variable), "The variable points at this machine, as in a sandbox, but requests go to the URL in the provider block. To use the variable, leave the attribute out."
	default:
		return name + " has no effect", warning.Because + " Remove it, or correct the other settings."
	}
}

// WarningLine returns a warning as one line, for a command.
func (w Wording) WarningLine(warning Warning) string {
	summary, detail := w.Warning(warning)
	return fmt.Sprintf("%s: warning: %s. %s", w.Program, summary, detail)
}
