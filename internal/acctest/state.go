package acctest

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// StateFile is where the CLI keeps the state.
const StateFile = "terraform.tfstate"

// Attributes are the values of a resource or data source.
type Attributes map[string]any

// State returns what is in the state, by address.
func (w *Workspace) State() map[string]Attributes {
	w.tb.Helper()
	all := map[string]Attributes{}
	for _, resource := range w.readState().Resources {
		for _, stored := range resource.Instances {
			var attributes Attributes
			require.NoError(w.tb, json.Unmarshal(stored.Attributes, &attributes))
			at := address{resource.Mode, resource.Type, resource.Name, string(stored.IndexKey)}
			all[strings.TrimPrefix(resource.Module+"."+at.String(), ".")] = attributes
		}
	}
	return all
}

// DropPrivateState removes every resource's private state from the state file.
func (w *Workspace) DropPrivateState() {
	w.tb.Helper()
	w.WriteFile(StateFile, regexp.MustCompile(`,\s*"private": ?"[^"]*"`).ReplaceAllString(w.ReadFile(StateFile), ""))
}

// Column returns the attribute with this name from each object in a list attribute.
func (a Attributes) Column(list, name string) []any {
	objects, _ := a[list].([]any)
	column := []any{}
	for _, element := range objects {
		object, _ := element.(map[string]any)
		column = append(column, object[name])
	}
	return column
}

// UseHTTPBackend keeps the state in the test's memory, for a test that applies hundreds of resources. The local
// backend encodes and writes the whole state after each resource, and the HTTP backend only every 20 seconds.
// Call it before Config. State and StateFile do not work afterwards.
func (w *Workspace) UseHTTPBackend() *Workspace {
	w.tb.Helper()
	var mutex sync.Mutex
	var state []byte
	backend := httptest.NewServer(http.HandlerFunc(func(reply http.ResponseWriter, r *http.Request) {
		mutex.Lock()
		defer mutex.Unlock()
		var err error
		if r.Method == http.MethodGet {
			_, err = reply.Write(state)
		} else {
			state, err = io.ReadAll(r.Body)
		}
		assert.NoError(w.tb, err)
	}))
	w.tb.Cleanup(backend.Close)

	w.WriteFile("backend.tf", fmt.Sprintf("terraform {\n  backend \"http\" { address = %q }\n}\n", backend.URL))
	output, err := w.Command("init", "-input=false").CombinedOutput()
	require.NoError(w.tb, err, "%s", output)
	return w
}
