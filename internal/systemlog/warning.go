package systemlog

import (
	"fmt"
	"strings"
)

// WarningKind is a reason why a search may give fewer or more records than was asked for.
type WarningKind int

// The kinds of warning.
const (
	// UnknownAddress means that an e-mail address led to no administrator and no record.
	UnknownAddress WarningKind = iota + 1
	// ListUnreadable means that Citrix refused to list the administrators.
	ListUnreadable
	// SharedName means that a display name belongs to several IDs, whose records all match.
	SharedName
	// OtherIDs means that the log gives the actor's address to IDs that were not searched for.
	OtherIDs
	// NameWithOtherIDs means that records were left out which have the person's display name and an unknown ID.
	NameWithOtherIDs
	// MatchedByName means that records with no ID matched because they have the person's display name.
	MatchedByName
	// OddShape means that records have fields of an unexpected shape. It has no role.
	OddShape
)

// Warning says why the matches may be fewer or more than was asked for.
type Warning struct {
	Kind WarningKind
	Role Role
	// Name is the actor or target as the user wrote it.
	Name string
	// IDs are the IDs or addresses that a SharedName, OtherIDs or NameWithOtherIDs warning is about.
	IDs []string
	// Cause is the error behind ListUnreadable.
	Cause error
	// Fields are the fields that an OddShape warning is about, and Example names one record that has such a field.
	Fields  []string
	Example string
}

// Summary is one line with no full stop, which names any actor or target.
func (w Warning) Summary() string {
	summary, _ := w.wording()
	if w.Role == "" {
		return summary
	}
	return fmt.Sprintf(summary, fmt.Sprintf("%s %q", w.Role, w.Name))
}

// Detail says what the warning means for the result, and what to do.
func (w Warning) Detail() string {
	_, detail := w.wording()
	return detail
}

// String returns the summary and the detail.
func (w Warning) String() string { return w.Summary() + ". " + w.Detail() }

func (w Warning) wording() (summaryFormat, detail string) {
	ids := strings.Join(w.IDs, ", ")
	switch w.Kind {
	case UnknownAddress:
		return "Nobody is known as the %s", "Records name a person by ID, and neither the list of administrators nor the log since the " +
			"start of the range ties this address to one. The empty result does not show that nothing happened. Check the spelling. " +
			"For someone who has left, or who has access only through a group, give their display name or user ID."
	case ListUnreadable:
		return "Cannot look up the %s", "The list of administrators cannot be read, so records that name this person in another way " +
			fmt.Sprintf("may be missing. Use credentials that can list administrators, or give the ID that records have as %s_id. ", w.Role) +
			fmt.Sprintf("The cause: %v", w.Cause)
	case SharedName:
		return "Several IDs have the name of the %s", "The result has the records of all of them: " + ids + ". To choose one, give it in place of the name."
	case OtherIDs:
		return "The log has other IDs for the %s", "Records also tie this person's address to " + ids + ", as they do if someone is removed " +
			"and added again. What was done under another ID may be missing from the result. Search for that ID too."
	case NameWithOtherIDs:
		return "Other IDs have the display name of the %s", "The records of " + ids + " are left out, because no administrator has such an ID. " +
			"They may be a namesake's, or this person's under another account. To include them, search by display name."
	case OddShape:
		return "The system log has records of an unexpected shape", fmt.Sprintf("The fields are %s, as in %s. Such a record is given with "+
			"all that can be read of it, but a filter on such a field may miss it. One with no readable time has a null timestamp.",
			strings.Join(w.Fields, ", "), w.Example)
	default:
		return "Some records have only the name of the %s", "They have no ID, and are included because they have this person's display name. " +
			"They could be those of someone else with that name."
	}
}
