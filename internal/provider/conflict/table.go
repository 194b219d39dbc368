package conflict

import "github.com/hashicorp/terraform-plugin-framework/diag"

// rule is one row of the table. It holds in whichever order the two resources are planned.
type rule struct {
	one, another Intent
	// by lists the ways to compare the two objects. The rule applies if any of them finds the objects equal.
	by []comparison
	// diagnostic returns the error or warning.
	diagnostic func(one, another Claim) diag.Diagnostic
}

// rulesFor returns the rules for a kind of object. Two intents that it does not list do not conflict, except
// Removes and AddsUnknown, whose warning can cover many claims: see Index.removalsToName.
func rulesFor(kind Kind) []rule {
	id, idOrDeclaration, anyOfKind := []comparison{byID}, []comparison{byID, byDeclaration}, []comparison{byKind}
	switch kind {
	case Administrator:
		return []rule{
			{Removes, Adds, idOrDeclaration, refuseRemovalOfAdded},
			{Removes, Keeps, id, refuseRemovalOfKept},
			{Keeps, Keeps, id, checkSameSettings},
			{Adds, Adds, idOrDeclaration, warnOfSecondResource},
			{Keeps, Adds, id, warnOfSecondResource},
			{Excludes, Adds, id, refuseExclusion},
			{Excludes, Keeps, id, refuseExclusion},
		}
	case Webhook:
		return []rule{
			{Removes, Keeps, id, refuseRemovalOfKept},
			{Removes, Adds, idOrDeclaration, warnOfRecreation},
			{Keeps, Keeps, id, checkSameSettings},
			{Adds, Adds, idOrDeclaration, warnOfSecondResource},
			{Keeps, Adds, idOrDeclaration, warnOfSecondResource},
		}
	case Registration:
		return []rule{
			{Removes, Keeps, anyOfKind, refuseRemovalOfKept},
			{Removes, Adds, anyOfKind, warnOfRecreation},
			{Leaves, Adds, anyOfKind, warnOfRecreation},
			{Keeps, Keeps, anyOfKind, checkSameSettings},
			{Adds, Adds, anyOfKind, warnOfSecondResource},
			{Keeps, Adds, anyOfKind, warnOfSecondResource},
		}
	case Exclusive:
		return []rule{
			{Keeps, Keeps, anyOfKind, refuseSecondExclusive},
			{Keeps, Adds, anyOfKind, refuseSecondExclusive},
			// Only a warning: a new resource has no ID yet, so this may be one that is planned twice.
			{Adds, Adds, anyOfKind, warnOfSecondExclusive},
		}
	default:
		return nil
	}
}

// isSameResource reports whether two claims come from one resource.
func isSameResource(one, another Claim) bool {
	has := func(intent Intent) bool { return one.Intent == intent || another.Intent == intent }
	sameID := one.Resource.ID == another.Resource.ID
	bothKeep, neitherIsStored := one.Intent == Keeps && another.Intent == Keeps, !one.Resource.Stored && !another.Resource.Stored
	switch {
	case has(Keeps) && has(Removes):
		// One plan never both keeps and removes a resource, so an equal ID means that its state was copied. The
		// exception is `terraform test`, which plans an import and then its teardown in one process.
		return sameID && one.Resource.Imported
	case bothKeep && neitherIsStored:
		// State with no private part gets a new ID each time that it is planned.
		return one.Writes == another.Writes
	default:
		return sameID
	}
}
