package listen

import (
	"fmt"
	"slices"
	"strings"
)

const keyVariable = "LISTEN_KEY"

// variable is one of listen's secrets. It can also come from the file that NAME_FILE names.
type variable struct {
	name string
	// needs is the flag without which the variable has no effect, or "".
	needs string
	// ifEmpty is what follows if the variable is needed, and is exported with no value. It is "" where that is harmless,
	// or has a message of its own.
	ifEmpty string
	// isForTarget is true if a replay reads the variable too.
	isForTarget bool
}

func variables() []variable {
	const http, nats = "--forward with an http:// or https:// URL", "--forward with a nats:// or tls:// URL"
	return []variable{
		{name: keyVariable, ifEmpty: "no sender's own token is accepted"},
		{name: "LISTEN_CITRIX_AUTH_HEADER", ifEmpty: "Citrix's route is off, unless LISTEN_KEY turns it on"},
		{name: "LISTEN_TEAMDRIVE_TOKEN", ifEmpty: "TeamDrive's route is off, unless LISTEN_KEY turns it on"},
		{name: "LISTEN_PARTNER_CENTER_TOKEN", needs: "--partner-center"},
		{name: "LISTEN_FORWARD_AUTH_HEADER", needs: http, ifEmpty: "events are forwarded without that header", isForTarget: true},
		{name: "LISTEN_NATS_TOKEN", needs: nats, isForTarget: true},
		{name: "LISTEN_NATS_USER", needs: nats, isForTarget: true},
		{name: "LISTEN_NATS_PASSWORD", needs: nats, isForTarget: true},
		{name: "LISTEN_NATS_CREDENTIALS_FILE", needs: nats, isForTarget: true},
	}
}

// forms returns the names under which the variable can be set.
func (v variable) forms() []string {
	if strings.HasSuffix(v.name, "_FILE") {
		return []string{v.name}
	}
	return []string{v.name, v.name + "_FILE"}
}

// Variables returns the name of each LISTEN_* variable.
func Variables() (names []string) {
	for _, v := range variables() {
		names = append(names, v.forms()...)
	}
	return names
}

// environment reads variables, and remembers which ones were read.
type environment struct {
	lookUp func(string) (string, bool)
	read   []string
}

func (e *environment) get(name string) string {
	e.read = append(e.read, name)
	value, _ := e.lookUp(name)
	return value
}

// warnings names each variable that has a value and was not read, and each that was read and is empty. Call it once
// the whole configuration has been read.
func (e *environment) warnings(mode Mode) (warnings []string) {
	for _, v := range variables() {
		// A replay usually runs with the variables of the service, including those of its routes.
		if mode == Replay && !v.isForTarget {
			continue
		}
		var set, empty []string
		for _, name := range v.forms() {
			if value, isExported := e.lookUp(name); strings.TrimSpace(value) != "" {
				set = append(set, name)
			} else if isExported {
				empty = append(empty, name)
			}
		}
		switch wasRead := slices.Contains(e.read, v.name); {
		case !wasRead && set != nil:
			warnings = append(warnings, fmt.Sprintf("%s has no effect without %s. Pass that, or unset the variable", set[0], v.needs))
		case wasRead && set == nil && empty != nil && v.ifEmpty != "":
			warnings = append(warnings, fmt.Sprintf("%s is empty, so %s. Give it a value, or unset it", empty[0], v.ifEmpty))
		}
	}
	return warnings
}
