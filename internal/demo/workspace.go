package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/textfile"
)

// workspace runs the CLI on a copy of an example, with settings of its own, so that neither the checkout nor the
// user's Terraform settings are touched.
type workspace struct {
	cli, binary, scratch string
}

type step struct {
	title string
	act   func(context.Context) error
}

func (s workspace) workDir() string { return filepath.Join(s.scratch, "work") }

func runSteps(ctx context.Context, steps ...step) error {
	for _, step := range steps {
		fmt.Printf("\n==> %s\n", step.title)
		if err := step.act(ctx); err != nil {
			return fmt.Errorf("%s: %w", step.title, err)
		}
	}
	return nil
}

// inTurn joins actions into one, which stops at the first that fails.
func inTurn(actions ...func(context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		for _, act := range actions {
			if err := act(ctx); err != nil {
				return err
			}
		}
		return nil
	}
}

// install puts the provider in a plugin folder that only the demo's settings name. Any version number will do there.
func (s workspace) install() error {
	mirror := filepath.Join(s.scratch, "plugins")
	folder := filepath.Join(mirror, "terraform.local", "local", "subscriptions", "0.0.1", runtime.GOOS+"_"+runtime.GOARCH)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	if err := copyFile(s.binary, folder); err != nil {
		return err
	}
	settings := fmt.Sprintf("provider_installation {\n  filesystem_mirror {\n    path = %q\n  }\n}\n", mirror)
	return os.WriteFile(filepath.Join(s.scratch, "demo.tfrc"), []byte(settings), 0o600)
}

// openExample takes the example's configuration alone, and no state that a user has left beside it.
func (s workspace) openExample(ctx context.Context, example string) error {
	if err := os.Mkdir(s.workDir(), 0o700); err != nil {
		return err
	}
	if err := copyFile(filepath.Join("examples", example, "main.tf"), s.workDir()); err != nil {
		return err
	}
	_, err := s.run(ctx, 0, "init")
	return err
}

func copyFile(path, folder string) error {
	content, err := os.ReadFile(path) //nolint:gosec // the checkout's own files
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, filepath.Base(path)), content, 0o700) //nolint:gosec // one of them is a program
}

func (s workspace) command(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, s.cli, args...) //nolint:gosec // the user's own CLI
	command.Dir = s.workDir()
	command.Env = append(
		slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "TF_") }),
		"TF_CLI_CONFIG_FILE="+filepath.Join(s.scratch, "demo.tfrc"), "TF_IN_AUTOMATION=1", "CHECKPOINT_DISABLE=1")
	return command
}

// run returns all that the CLI printed. Unless it exits with this code, that is in the error too.
func (s workspace) run(ctx context.Context, code int, args ...string) (string, error) {
	command := s.command(ctx, append(args, "-no-color", "-input=false")...)
	output, err := command.CombinedOutput()
	if command.ProcessState == nil {
		return "", err
	}
	if got := command.ProcessState.ExitCode(); got != code {
		return "", fmt.Errorf("%s exited with %d, not %d. Its whole output:\n\n%s", args[0], got, code, output)
	}
	return string(output), nil
}

// terraform returns a step that runs the CLI, requires this exit code, and shows an excerpt of the output.
func (s workspace) terraform(excerpt func(output string) []string, code int, args ...string) func(context.Context) error {
	return func(ctx context.Context) error {
		output, err := s.run(ctx, code, args...)
		if err != nil {
			return err
		}
		lines := excerpt(output)
		if len(lines) == 0 {
			return fmt.Errorf("%s did not print what the demo expects. Its whole output:\n\n%s", args[0], output)
		}
		show(lines...)
		return nil
	}
}

func show(lines ...string) {
	for _, line := range lines {
		fmt.Println(strings.TrimRight("    "+line, " "))
	}
}

// The excerpts are the CLI's own lines, chosen by words that Terraform and
// OpenTofu share. Each is empty if the output lacks what it is there to show.
var (
	warningLine = regexp.MustCompile(`(?m)^Warning: .*`)
	verdictLine = regexp.MustCompile(`(?m)^(Apply complete!|Destroy complete!|No changes\.|Plan: ).*`)
	// logHint is the paragraph in which a warning says what the system log shows of a drift.
	logHint = regexp.MustCompile(`(?ms)^The log shows \S+ at.*?\.$`)
	// changeBlock is what a plan says of one resource. The read of a data source is no change.
	changeBlock = regexp.MustCompile(`(?ms)^  # subscriptions_\S+ (will|must) be .*?^    }$`)
	// changedValue is a value that the plan changes or adds to a set.
	changedValue = regexp.MustCompile(`(?m)^ +(~ \w+ += ".*" -> ".*"|\+ "[a-z-]+",)$`)
)

// outcome is the headline of each warning, and the CLI's verdict.
func outcome(output string) []string {
	verdicts := verdictLine.FindAllString(output, -1)
	if len(verdicts) == 0 {
		return nil
	}
	return append(warningLine.FindAllString(output, -1), verdicts[len(verdicts)-1])
}

// changes returns what a plan would do, if it changes the expected number of resources.
func changes(count int) func(output string) []string {
	return func(output string) []string {
		blocks := changeBlock.FindAllString(output, -1)
		if len(blocks) != count {
			return nil
		}
		var lines []string
		for _, block := range blocks {
			heading, _, _ := strings.Cut(block, "\n")
			lines = append(lines, strings.TrimSpace(heading))
			for _, value := range changedValue.FindAllString(block, -1) {
				lines = append(lines, "  "+textfile.OneLine(value))
			}
		}
		hint := logHint.FindString(output)
		if hint == "" {
			return nil
		}
		summary := outcome(output)
		return append(lines, slices.Insert(summary, len(summary)-1, "  "+textfile.OneLine(hint))...)
	}
}
