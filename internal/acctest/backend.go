package acctest

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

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
