package settings

import (
	"fmt"
	"strings"
)

// Problem lists everything that keeps the settings from giving a client. It holds no secret.
type Problem struct {
	Missing []Missing
	Invalid []Mistake
}

// Missing is a required setting that is not set.
type Missing struct {
	// AnyOf has the setting, and then any that could take its place.
	AnyOf []Key
	// JobNeeds is what the running CI job lacks to sign in with no credential at all.
	JobNeeds []JobNeed
	// Entry would have given the setting, and does not exist. OtherEntries are the customers that have one.
	Entry        EntryName
	OtherEntries []string
}

// JobNeed is something that a CI job needs to get a federated token.
type JobNeed int

// What a CI job can lack.
const (
	// ServiceConnection is the ID of an Azure Pipelines service connection.
	ServiceConnection JobNeed = iota
	// SystemAccessToken is an Azure Pipelines job's own token.
	SystemAccessToken
	// IDTokenPermission is the permission id-token: write of a GitHub Actions job.
	IDTokenPermission
	// AzurePipelinesJob means that a service connection is set outside Azure Pipelines.
	AzurePipelinesJob
)

// Mistake is what is wrong with one setting.
type Mistake struct {
	Setting Key
	// Entry, if set, is where the value is. With no Setting, the mistake is in the entry as a whole.
	Entry EntryName
	// ConflictsWith, if set, is a second setting that cannot be used together with the first.
	ConflictsWith Key
	// Why completes a sentence that starts with the names of those settings. It quotes nothing that the user set.
	Why string
	// Value is what the user set, if that is not secret and helps to explain the mistake.
	Value string
}

// Mistake describes an invalid setting.
func (w Wording) Mistake(mistake Mistake) string {
	name := mistake.Setting.Variable()
	if mistake.Setting.Vendor != "" {
		name = w.FullName(mistake.Setting)
	}
	switch inEntry := (mistake.Entry != EntryName{}); {
	case inEntry && mistake.Setting == Key{}:
		return fmt.Sprintf("The %s %s", w.entry(mistake.Entry), mistake.Why)
	case inEntry && mistake.ConflictsWith != Key{}:
		return fmt.Sprintf("In the %s, %s and %s %s", w.entry(mistake.Entry), mistake.Setting.Name, mistake.ConflictsWith.Name, mistake.Why)
	case inEntry:
		return fmt.Sprintf("In the %s, %s %s", w.entry(mistake.Entry), mistake.Setting.Name, mistake.Why)
	case mistake.ConflictsWith != Key{}:
		return fmt.Sprintf("%s and %s %s", name, w.FullName(mistake.ConflictsWith), mistake.Why)
	case mistake.Value != "":
		return fmt.Sprintf("%s is %q, and %s", name, mistake.Value, mistake.Why)
	default:
		return name + " " + mistake.Why
	}
}

// Missing names a setting that is required, its alternatives, and how a CI job could do without it.
func (w Wording) Missing(missing Missing) string {
	text := w.FullName(missing.AnyOf[0])
	var alternatives, steps []string
	for _, key := range missing.AnyOf[1:] {
		alternatives = append(alternatives, w.AlternativeName(key))
	}
	if len(alternatives) > 0 {
		text += ", or " + strings.Join(alternatives, " or ")
	}
	if len(missing.OtherEntries) > 0 {
		text += w.otherEntries(missing)
	}
	for _, need := range missing.JobNeeds {
		steps = append(steps, w.jobStep(need))
	}
	if len(steps) > 0 {
		text += "\n\nTo sign in as the CI job instead, with no credential: " + strings.Join(steps, "; and ") + "."
	}
	return text
}

// otherEntries continues the name of a missing setting with the customers that have an entry.
func (w Wording) otherEntries(missing Missing) string {
	text := ", or add an " + w.entry(missing.Entry)
	if missing.Entry.CustomerID == "" {
		text = ", to pick an entry of " + missing.Entry.Variable
	}
	if w.IsPublic {
		return text
	}
	return text + ", which has " + strings.Join(missing.OtherEntries, ", ")
}

func (w Wording) jobStep(need JobNeed) string {
	switch need {
	case ServiceConnection:
		return fmt.Sprintf("set %s, or run %s in an AzureCLI@2 task", w.FullName(partnerKey("ado_service_connection_id")), w.Program)
	case SystemAccessToken:
		return "add `SYSTEM_ACCESSTOKEN: $(System.AccessToken)` to the step's env"
	case IDTokenPermission:
		return "give it the permission `id-token: write`, which sets ACTIONS_ID_TOKEN_REQUEST_URL and ACTIONS_ID_TOKEN_REQUEST_TOKEN"
	default:
		return "run it in Azure Pipelines, which sets SYSTEM_OIDCREQUESTURI"
	}
}
