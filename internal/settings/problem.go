package settings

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
	// ConflictsWith, if set, is a second setting that cannot be used together with the first.
	ConflictsWith Key
	// Why completes a sentence that starts with the names of those settings. It quotes nothing that the user set.
	Why string
	// Value is what the user set, if that is not secret and helps to explain the mistake.
	Value string
}
