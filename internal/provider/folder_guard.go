package provider

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/settings"
)

// guardFolder keeps real runs out of a rehearsal's folder, and rehearsals out of a real one. A resource's private state
// does the same, but one that is new or imported has none, and -target leaves out the others.
//
// sandbox --state writes a mark with text in it. A rehearsal in a folder with no state leaves an empty mark, which counts
// only while there is a state, because it may have stored nothing.
func guardFolder(dir string, getenv func(string) string, diags *diag.Diagnostics) {
	markPath := filepath.Join(dir, run.MarkFile)
	mark, err := os.Stat(markPath)
	isMarked, inRehearsal := err == nil, settings.InRehearsal(getenv)
	if isMarked && !inRehearsal && mark.Size() == 0 && !hasState(dir, getenv) {
		isMarked = os.Remove(markPath) != nil && exists(markPath)
	}

	switch isRehearsals := isMarked || run.IsRehearsalState(dir); {
	case isRehearsals && !inRehearsal:
		diags.AddError("This state is a rehearsal's copy", "This folder works only under `terraform-provider-subscriptions sandbox --copy`. Nothing was read or changed.\n\n"+
			"To make the change for real, make it in the folder of the real configuration. If this is that folder, delete "+run.MarkFile+
			", and "+run.StateFile+" if a rehearsal made it.")
	case isMarked || !inRehearsal || getenv(settings.StoresNothingVariable) != "":
	case !isRehearsals && hasState(dir, getenv):
		diags.AddError("This state is not a rehearsal's copy", "This folder has a state or a backend, which a rehearsal must not change. Nothing was read or changed.\n\n"+
			"Save the state with `terraform state pull > FILE`, and run `sandbox --copy --state FILE` in a new folder that has the configuration's files, without any backend. "+
			"With no state yet, leave out --state.")
	default:
		if err := os.WriteFile(markPath, nil, 0o600); err != nil {
			diags.AddError("Cannot mark this folder as a rehearsal's", err.Error()+". Rehearse in a folder that can be written.")
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// hasState reports whether the folder has a local state, workspaces, or a backend that keeps the state elsewhere.
func hasState(dir string, getenv func(string) string) bool {
	// Terraform makes an empty file in order to lock it.
	if info, err := os.Stat(filepath.Join(dir, run.StateFile)); err == nil && info.Size() > 0 || exists(filepath.Join(dir, run.StateFile+".d")) {
		return true
	}
	dataDir := cmp.Or(getenv("TF_DATA_DIR"), ".terraform")
	if !filepath.IsAbs(dataDir) {
		dataDir = filepath.Join(dir, dataDir)
	}
	content, _ := os.ReadFile(filepath.Join(dataDir, run.StateFile)) //nolint:gosec // Terraform's own file
	return len(content) > 0 && run.SetsUpBackend(content)
}
