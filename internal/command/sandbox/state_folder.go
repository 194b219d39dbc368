package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
	"github.com/hashicorp/hcl/v2/hclparse"

	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/textfile"
)

const useNewFolder = "Rehearse in a new folder: copy the configuration's files there, without .terraform, the state, or any backend or cloud block, and run terraform init"

// checkFolder makes sure that the copy replaces no real state, and that it is the state that Terraform will use.
func checkFolder(options Options) error {
	if slices.ContainsFunc(options.Command, func(argument string) bool { return strings.HasPrefix(argument, "-chdir=") }) {
		return errors.New("the copy goes in the current folder, and -chdir would lead to another state. Change to that folder first")
	}
	dataDir := cmp.Or(options.Getenv("TF_DATA_DIR"), ".terraform")
	return cmp.Or(checkReplacesCopy(options), checkDeclaredBackend(options), checkInitializedBackend(options, dataDir), checkWorkspace(options, dataDir))
}

// storesNothing reports whether the command is Terraform's test, or a plan that is not saved.
func storesNothing(command []string) bool {
	arguments := slices.DeleteFunc(slices.Clone(command[1:]), func(argument string) bool { return strings.HasPrefix(argument, "-chdir=") })
	savesPlan := slices.ContainsFunc(arguments, func(argument string) bool { return strings.HasPrefix(strings.TrimLeft(argument, "-"), "out") })
	return len(arguments) > 0 && (arguments[0] == "test" || arguments[0] == "plan" && !savesPlan)
}

// path returns the path of a file that is named from the rehearsal's folder.
func (o Options) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(o.Dir, name)
}

// readIfExists returns a file's text, or "" if there is no such file.
func (o Options) readIfExists(name string) (string, error) {
	content, err := textfile.Read(o.path(name), maxStateBytes)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("cannot check %s: %w", name, err)
	}
	return textfile.Value(content), nil
}

func checkReplacesCopy(options Options) error {
	text, err := options.readIfExists(stateFileName)
	if text == "" {
		return err
	}
	if !run.IsRehearsalState(options.Dir) {
		return fmt.Errorf("%s in this folder is not a rehearsal's copy, so it is not replaced. %s", stateFileName, useNewFolder)
	}
	return nil
}

// checkInitializedBackend reads the backend that terraform init has recorded.
func checkInitializedBackend(options Options, dataDir string) error {
	name := filepath.Join(dataDir, stateFileName)
	text, err := options.readIfExists(name)
	if text == "" {
		return err
	}
	if run.SetsUpBackend([]byte(text)) {
		return fmt.Errorf("%s sets up a backend, so Terraform would use the real state and not the copy. %s", name, useNewFolder)
	}
	return nil
}

func isDefaultStatePath(path string) bool { return path == "" || filepath.Clean(path) == stateFileName }

func checkWorkspace(options Options, dataDir string) error {
	selected, err := options.readIfExists(filepath.Join(dataDir, "environment"))
	if name := cmp.Or(options.Getenv("TF_WORKSPACE"), selected, "default"); name != "default" {
		return fmt.Errorf("the workspace %q is selected, so Terraform would not use the copy. Unset TF_WORKSPACE, and run terraform workspace select default", name)
	}
	return err
}

var (
	configurationFile = regexp.MustCompile(`^[^.].*\.(tf|tofu)(\.json)?$`)
	overrideFile      = regexp.MustCompile(`(^|_)override\.(tf|tofu)(\.json)?$`)
)

// checkDeclaredBackend reads the configuration, because the user's command may yet run terraform init.
func checkDeclaredBackend(options Options) error {
	entries, err := os.ReadDir(options.path("."))
	if err != nil {
		return err
	}
	// The last override file with a backend wins over every other file.
	var declared, overriding *hcl.Block
	for _, entry := range entries {
		if entry.IsDir() || !configurationFile.MatchString(entry.Name()) {
			continue
		}
		backend, err := backendIn(options.path(entry.Name()))
		switch {
		case err != nil:
			return fmt.Errorf("cannot tell whether %s has a backend: %w", entry.Name(), err)
		case backend == nil:
		case overrideFile.MatchString(entry.Name()):
			overriding = backend
		default:
			declared = backend
		}
	}
	if backend := cmp.Or(overriding, declared); backend != nil && !usesDefaultState(backend) {
		return fmt.Errorf("%s has a %s block on line %d, so Terraform would use the real state and not the copy. %s",
			filepath.Base(backend.DefRange.Filename), backend.Type, backend.DefRange.Start.Line, useNewFolder)
	}
	return nil
}

// backendIn returns the block with which a file says where the state is, or nil.
func backendIn(path string) (*hcl.Block, error) {
	parse := hclparse.NewParser().ParseHCLFile
	if filepath.Ext(path) == ".json" {
		parse = hclparse.NewParser().ParseJSONFile
	}
	file, problems := parse(path)
	if problems.HasErrors() {
		return nil, problems
	}
	for _, settings := range blocksIn(file.Body, hcl.BlockHeaderSchema{Type: "terraform"}) {
		backends := blocksIn(settings.Body, hcl.BlockHeaderSchema{Type: "cloud"},
			hcl.BlockHeaderSchema{Type: "backend", LabelNames: []string{"type"}}, hcl.BlockHeaderSchema{Type: "state_store", LabelNames: []string{"type"}})
		if len(backends) > 0 {
			return backends[0], nil
		}
	}
	return nil, nil //nolint:nilnil // most files have none
}

// blocksIn leaves out a malformed block, which Terraform refuses.
func blocksIn(body hcl.Body, kinds ...hcl.BlockHeaderSchema) hcl.Blocks {
	content, _, _ := body.PartialContent(&hcl.BodySchema{Blocks: kinds})
	return content.Blocks
}

// usesDefaultState reports whether the block is a local backend with no path of its own.
func usesDefaultState(backend *hcl.Block) bool {
	if backend.Type != "backend" || backend.Labels[0] != "local" {
		return false
	}
	attributes, _ := backend.Body.JustAttributes()
	if attributes["path"] == nil {
		return true
	}
	var path string
	return !gohcl.DecodeExpression(attributes["path"].Expr, nil, &path).HasErrors() && isDefaultStatePath(path)
}
