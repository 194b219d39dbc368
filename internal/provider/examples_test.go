package provider_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/provider"
	"terraform-provider-subscriptions/internal/sandbox"
)

func schemas(t *testing.T) *tfprotov6.GetProviderSchemaResponse {
	t.Helper()
	response, err := provider.NewServer(provider.Options{}).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	require.NoError(t, err)
	require.Empty(t, response.Diagnostics)
	return response
}

func TestExamples_existForAllThatIsServed(t *testing.T) {
	t.Parallel()
	served := schemas(t)
	for name := range served.ResourceSchemas {
		assert.FileExists(t, acctest.Path("examples", "resources", name, "resource.tf"))
	}
	for name := range served.DataSourceSchemas {
		assert.FileExists(t, acctest.Path("examples", "data-sources", name, "data-source.tf"))
	}
	for name := range served.EphemeralResourceSchemas {
		assert.FileExists(t, acctest.Path("examples", "ephemeral-resources", name, "ephemeral-resource.tf"))
	}
}

func TestExamples_areValidAndFormatted(t *testing.T) {
	t.Parallel()
	examples := os.DirFS(acctest.Path("examples"))
	require.NoError(t, fs.WalkDir(examples, ".", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) != ".tf" {
			return err
		}
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			example := acctest.ReadFile(t, acctest.Path("examples", path))
			if w.Config(example); strings.Contains(example, "required_providers") {
				w.WriteFile("providers.tf", "")
			}
			for _, args := range [][]string{{"validate", "-no-color"}, {"fmt", "-check", "-diff"}} {
				output, err := w.Command(args...).CombinedOutput()
				require.NoError(t, err, "%s", output)
				assert.NotContains(t, string(output), "Warning")
			}
		})
		return nil
	}))
}
