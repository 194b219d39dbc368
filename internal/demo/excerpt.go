package main

import (
	"regexp"
	"strings"
)

// The excerpts are the CLI's own lines, chosen by words that Terraform and
// OpenTofu share. Each is empty if the output lacks what it is there to show.
var (
	warningLine = regexp.MustCompile(`(?m)^Warning: .*`)
	verdictLine = regexp.MustCompile(`(?m)^(Apply complete!|Destroy complete!|No changes\.|Plan: ).*`)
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
				lines = append(lines, "  "+strings.Join(strings.Fields(value), " "))
			}
		}
		return append(lines, outcome(output)...)
	}
}
