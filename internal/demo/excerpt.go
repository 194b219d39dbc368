package main

import (
	"regexp"
	"slices"
	"strings"
)

// The excerpts are the CLI's own lines, chosen by words that Terraform and
// OpenTofu share. Each is empty if the output lacks what it is there to show.
var (
	createdLine = regexp.MustCompile(`(?m)^\S+: Creation complete`)
	warningLine = regexp.MustCompile(`(?m)^Warning: .*`)
	verdictLine = regexp.MustCompile(`(?m)^(Apply complete!|Destroy complete!|No changes\.|Plan: ).*`)
	// changeBlock is what a plan says of one resource. The read of a data source is no change.
	changeBlock = regexp.MustCompile(`(?ms)^  # subscriptions_\S+ (will|must) be .*?^    }$`)
	// fillerLine matches the lines of a plan that show no change.
	fillerLine = regexp.MustCompile(`^ +(# \(\d+ unchanged .*|\+ \w+ += (\(known after apply\)|\(write-only attribute\)|\[\]))$`)
)

// outcome is the headline of each warning, and the CLI's verdict.
func outcome(output string) []string {
	verdicts := verdictLine.FindAllString(output, -1)
	if len(verdicts) == 0 {
		return nil
	}
	return append(warningLine.FindAllString(output, -1), verdicts[len(verdicts)-1])
}

// progress is each resource that an apply made, and the outcome.
func progress(output string) []string {
	return slices.Concat(createdLine.FindAllString(output, -1), outcome(output))
}

// changes returns what a plan would do, if it changes the expected number of resources.
func changes(count int) func(output string) []string {
	return func(output string) []string {
		blocks := changeBlock.FindAllString(output, -1)
		if len(blocks) != count {
			return nil
		}
		lines := strings.Split("\n"+strings.Join(blocks, "\n\n")+"\n", "\n")
		return append(slices.DeleteFunc(lines, fillerLine.MatchString), outcome(output)...)
	}
}
