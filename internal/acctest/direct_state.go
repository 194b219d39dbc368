package acctest

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/require"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"terraform-provider-subscriptions/internal/provider"
)

// instance is a resource or data source as the provider last returned it. Its value is null if it does not exist.
type instance struct {
	value    cty.Value
	private  []byte
	identity *tfprotov6.ResourceIdentityData
	tainted  bool
}

type stateFile struct {
	Version   int              `json:"version"`
	Serial    int              `json:"serial"`
	Lineage   string           `json:"lineage"`
	Resources []storedResource `json:"resources"`
}

type storedResource struct {
	Module    string           `json:"module,omitempty"`
	Mode      string           `json:"mode"`
	Type      string           `json:"type"`
	Name      string           `json:"name"`
	Provider  string           `json:"provider"`
	Instances []storedInstance `json:"instances"`
}

type storedInstance struct {
	IndexKey      json.RawMessage `json:"index_key,omitempty"`
	Deposed       string          `json:"deposed,omitempty"`
	Status        string          `json:"status,omitempty"`
	SchemaVersion int64           `json:"schema_version"`
	Attributes    json.RawMessage `json:"attributes"`
	Identity      json.RawMessage `json:"identity,omitempty"`
	Private       []byte          `json:"private,omitempty"`
}

func (w *Workspace) readState() stateFile {
	w.tb.Helper()
	state := stateFile{Version: 4, Lineage: "direct"}
	content, _ := os.ReadFile(filepath.Join(w.Dir, StateFile)) // there is none before the first apply
	require.NoError(w.tb, json.Unmarshal([]byte(cmp.Or(string(content), "{}")), &state))
	return state
}

func (w *Workspace) writeState(instances map[address]storedInstance) {
	w.tb.Helper()
	state := w.readState()
	state.Serial, state.Resources = state.Serial+1, []storedResource{}
	for _, at := range sortedAddresses(instances) {
		i := slices.IndexFunc(state.Resources, func(r storedResource) bool { return r.Mode == at.Mode && r.Type == at.Type && r.Name == at.Name })
		if i < 0 {
			i = len(state.Resources)
			state.Resources = append(state.Resources, storedResource{Mode: at.Mode, Type: at.Type, Name: at.Name, Provider: `provider["` + provider.Address + `"]`})
		}
		state.Resources[i].Instances = append(state.Resources[i].Instances, instances[at])
	}
	content, err := json.MarshalIndent(state, "", "  ")
	require.NoError(w.tb, err)
	w.WriteFile(StateFile, string(content))
}

// instances returns what is in the state. Of a deposed object and a current one at one address, it returns the last.
func (s stateFile) instances() map[address]storedInstance {
	all := map[address]storedInstance{}
	for _, resource := range s.Resources {
		for _, stored := range resource.Instances {
			all[address{resource.Mode, resource.Type, resource.Name, string(stored.IndexKey)}] = stored
		}
	}
	return all
}

// readInstances returns the state for a run with no CLI.
func (w *Workspace) readInstances() map[address]storedInstance {
	w.tb.Helper()
	state := w.readState()
	for _, resource := range state.Resources {
		require.Empty(w.tb, resource.Module, "a module needs the CLI")
		for _, stored := range resource.Instances {
			require.Empty(w.tb, stored.Deposed, "a deposed object needs the CLI")
		}
	}
	return state.instances()
}

func sortedAddresses(instances map[address]storedInstance) []address {
	return slices.SortedFunc(maps.Keys(instances), func(a, b address) int { return cmp.Compare(a.String(), b.String()) })
}

// load has the provider upgrade a stored resource to its current schema.
func (k *walk) load(at address, stored storedInstance) (instance, bool) {
	resp, err := k.server.UpgradeResourceState(k.tb.Context(), &tfprotov6.UpgradeResourceStateRequest{
		TypeName: at.Type, Version: stored.SchemaVersion, RawState: &tfprotov6.RawState{JSON: stored.Attributes},
	})
	require.NoError(k.tb, err)
	loaded := instance{value: k.decodeValue(resp.UpgradedState, k.null(at)), private: stored.Private, tainted: stored.Status == "tainted"}
	if stored.Identity != nil {
		loaded.identity = &tfprotov6.ResourceIdentityData{IdentityData: &tfprotov6.DynamicValue{JSON: stored.Identity}}
	}
	return loaded, k.report(resp.Diagnostics)
}

func (k *walk) store(at address, current instance) storedInstance {
	stored := storedInstance{IndexKey: []byte(at.Key), SchemaVersion: k.schema(at).Version, Attributes: k.toJSON(current.value), Private: current.private}
	if current.tainted {
		stored.Status = "tainted"
	}
	if current.identity != nil {
		if stored.Identity = current.identity.IdentityData.JSON; stored.Identity == nil {
			stored.Identity, _ = json.Marshal(identityOf(k.tb, current.identity)) // a map of strings always encodes
		}
	}
	return stored
}

func (k *walk) toJSON(value cty.Value) []byte {
	encoded, err := ctyjson.Marshal(cty.UnknownAsNull(value), value.Type())
	require.NoError(k.tb, err)
	return encoded
}
