package export

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-subscriptions/examples"
	"terraform-provider-subscriptions/internal/diskfile"
)

const importsFile = "imports.tf"

// templates has one template for each file but the team file and the two modules.
//
//go:embed files.tmpl
var templates string

// files returns the content of each file, by its path.
func (c configuration) files(format string) (map[string][]byte, error) {
	teamFile := "team." + format
	team, err := encode(teamTable(c.People), format)
	paths := strings.NewReplacer(`"../team"`, `"./modules/team"`, `"team.csv"`, quote(teamFile))
	files := map[string][]byte{
		teamFile:  team,
		"main.tf": []byte(paths.Replace(examples.CustomersModule)),
		filepath.Join("modules", "team", "main.tf"): examples.TeamModule,
	}

	all := template.Must(template.New("").Funcs(template.FuncMap{"quote": quote, "attributeName": attributeName}).Parse(templates))
	for _, name := range []string{"roles.tf", "customers.tf", importsFile} {
		var text bytes.Buffer
		err = errors.Join(err, all.ExecuteTemplate(&text, name, c))
		files[name] = hclwrite.Format(append(bytes.TrimSpace(text.Bytes()), '\n'))
	}
	return files, err
}

// quote returns an HCL string in which nothing is interpolated.
func quote(text string) string { return string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes()) }

func attributeName(name string) string {
	// As the first key of an object, for would start an expression.
	if hclsyntax.ValidIdentifier(name) && !slices.Contains([]string{"for", "null", "true", "false"}, name) {
		return name
	}
	return quote(name)
}

func checkEmpty(folder string) error {
	switch entries, err := os.ReadDir(folder); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("cannot use the folder: %w", err)
	case len(entries) > 0:
		return fmt.Errorf("%s is not empty. Name a new folder, so that nothing is overwritten", folder)
	default:
		return nil
	}
}

// writeAll writes the files in a folder that is empty or missing. After a failure it leaves the folder as it was.
func writeAll(folder string, files map[string][]byte) (err error) {
	if err := checkEmpty(folder); err != nil {
		return err
	}
	_, wasMissing := os.Stat(folder)
	for name, content := range files {
		path := filepath.Join(folder, name)
		if err = errors.Join(os.MkdirAll(filepath.Dir(path), 0o750), diskfile.Replace(path, content)); err != nil {
			break
		}
	}
	if err == nil {
		return nil
	}
	for name := range files {
		top, _, _ := strings.Cut(name, string(filepath.Separator))
		_ = os.RemoveAll(filepath.Join(folder, top))
	}
	if wasMissing != nil {
		_ = os.Remove(folder)
	}
	return fmt.Errorf("cannot write the configuration: %w", err)
}
