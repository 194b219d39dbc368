package settings

import (
	"maps"
	"slices"
	"strings"
)

// RehearsalVariable is set by sandbox --copy, to the URL of its sandbox. While it is set, no client gets another URL.
const RehearsalVariable = "SUBSCRIPTIONS_REHEARSAL_URL"

// StoresNothingVariable is set by sandbox --copy for a command that saves no state and no plan, and so may run in any folder.
const StoresNothingVariable = "SUBSCRIPTIONS_REHEARSAL_STORES_NOTHING"

// InRehearsal reports whether the program runs under sandbox --copy.
func InRehearsal(getenv func(string) string) bool { return trim(getenv(RehearsalVariable)) != "" }

// dropExplicitInRehearsal leaves only the choice of a customer, so that a configuration with real credentials and URLs
// can be rehearsed as it is.
func (r *reader) dropExplicitInRehearsal() {
	if !InRehearsal(r.getenv) {
		return
	}
	r.explicit = maps.Clone(r.explicit)
	for _, name := range slices.Sorted(maps.Keys(r.explicit)) {
		if name == "customer_id" {
			continue
		}
		if !r.isBlank(name) && !strings.EqualFold(r.explicitValue(name), r.variable(r.key(name).Variable())) {
			r.warnings = append(r.warnings, Warning{Kind: IgnoredInRehearsal, Setting: r.key(name), InBlock: true})
		}
		delete(r.explicit, name)
	}
}

// checkCustomerWasCopied relies on the rehearsal's CITRIX_CREDENTIALS, which has an entry for each copy. A refused
// sign-in would otherwise blame the credentials.
func (r *reader) checkCustomerWasCopied(customerID string) {
	if InRehearsal(r.getenv) && customerID != "" && len(r.otherEntries) > 0 {
		why := "this rehearsal has not copied that customer. Give sandbox --copy a --customer for it, or --all-customers."
		r.invalid = append(r.invalid, Mistake{Setting: r.key("customer_id"), Value: customerID, Why: why})
	}
}

// checkRehearsalURL refuses a URL that leads out of a rehearsal, as when a shell's profile has set its variable again.
func (r *reader) checkRehearsalURL(name, url string) {
	if InRehearsal(r.getenv) && strings.TrimRight(url, "/") != r.variable(RehearsalVariable) {
		r.addMistake(name, "does not lead to the sandbox of this rehearsal. Keep the variables that the sandbox has set. "+
			"If the rehearsal is over, unset "+RehearsalVariable+".")
	}
}
