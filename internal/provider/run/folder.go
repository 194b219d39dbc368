package run

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
)

const (
	// StateFile is where Terraform keeps a local state.
	StateFile = "terraform.tfstate"
	// CopyLineage starts the lineage of a rehearsal's copy. Terraform keeps a state's lineage through every apply, and
	// refuses to push a state over one of another lineage.
	CopyLineage = "rehearsal"
	// MarkFile marks a rehearsal's folder. The state alone will not do: it may be empty, and on Windows it cannot be read
	// while Terraform has locked it.
	MarkFile = ".subscriptions-rehearsal"
)

// IsRehearsalState reports whether the folder's local state is a rehearsal's copy, or has only what a rehearsal made.
func IsRehearsalState(dir string) bool {
	var state struct {
		Lineage   string
		Resources []struct {
			Type, Mode string
			Instances  []struct{ Private []byte }
		}
	}
	content, err := os.ReadFile(filepath.Join(dir, StateFile)) //nolint:gosec // Terraform's own file
	if err != nil || json.Unmarshal(content, &state) != nil {
		return false
	}
	if strings.HasPrefix(state.Lineage, CopyLineage) {
		return true
	}
	found := false
	for _, resource := range state.Resources {
		if resource.Mode == "data" || !strings.HasPrefix(resource.Type, "subscriptions_") {
			continue
		}
		for _, instance := range resource.Instances {
			var keys map[string][]byte
			var recorded owner
			if json.Unmarshal(instance.Private, &keys) != nil || json.Unmarshal(keys[string(ownerKey)], &recorded) != nil || !recorded.Rehearsal {
				return false
			}
			found = true
		}
	}
	return found
}

// SetsUpBackend reports whether what terraform init has recorded leads to another state than the folder's StateFile.
func SetsUpBackend(recorded []byte) bool {
	var setup struct {
		Backend struct {
			Type   string
			Config struct{ Path string }
		}
		StateStore map[string]any `json:"state_store"`
	}
	if json.Unmarshal(recorded, &setup) != nil || setup.StateStore != nil {
		return true
	}
	return cmp.Or(setup.Backend.Type, "local") != "local" || filepath.Clean(cmp.Or(setup.Backend.Config.Path, StateFile)) != StateFile
}
