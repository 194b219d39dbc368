package command

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"terraform-provider-subscriptions/internal/command/review"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/systemlog"
)

const reviewHelp = `
Usage: ` + program + ` review [FLAGS]

Says who has access to each Citrix customer, with which policies, and what the
log shows of them. It only reads, with the CITRIX_* variables. A customer that
cannot be read is named in the review, and the exit code is 1.

{flags}
`

func declareReview(process Process) declaration {
	o := review.Options{Since: systemlog.Retention, Customers: process.customerOptions("review"), Stdout: process.Stdout}
	return declaration{
		name: "review", summary: "say who has access to each customer, or gets its events", help: reviewHelp,
		variables: func() []string {
			if o.Webhooks {
				return settings.Variables()
			}
			return settings.Citrix().Variables()
		},
		unusedFlags: func() ([]string, string) {
			if o.Webhooks {
				return []string{"since", "events"}, "--webhooks reads no log and no sign-ins"
			}
			return nil, ""
		},
		flags: append(customerFlags(&o.Selection), []*flag{
			{name: "person", value: "WHO", set: setText(&o.Person), help: "keep one person and their records: an e-mail address, an ID or a name"},
			{name: "absent", set: setSwitch(&o.Absent), help: "prove that the person has left, from the whole log; any doubt gives exit code 1"},
			{name: "since", value: "D", set: setParsed(&o.Since, systemlog.ParseSince), help: "how far back to read the log: 36h, 30d (default 90d)"},
			{name: "events", value: "FILE", set: appendParsed(&o.EventFiles, asText), policy: repeatable,
				help: "take sign-ins from a file that listen wrote, gzipped or not; may be repeated"},
			{name: "webhooks", set: setSwitch(&o.Webhooks),
				help: "list each customer's webhooks in place of its administrators, and the registration if the PARTNER_CENTER_* variables are set"},
			{name: "compare", value: "FILE", set: setText(&o.Compare), help: "give only what differs from an earlier review, which --output FILE.json wrote"},
			{name: "format", value: "FORMAT", set: setParsed(&o.Format, oneOf(review.Table, review.CSV, review.JSON)), help: "table (the default), csv or json"},
			{name: "output", value: "FILE", set: setText(&o.Output),
				help: "write this file, in the format of its extension: .xlsx, .csv, .json, .jsonl or .txt. An old file is replaced only once the new one is whole"},
		}...),
		run: func(ctx context.Context) error { return runReview(ctx, o) },
	}
}

func runReview(ctx context.Context, o review.Options) error {
	ofFile := map[string]string{
		".xlsx": review.Workbook, ".csv": review.CSV, ".json": review.JSON, ".jsonl": review.JSON, ".txt": review.Table,
	}[strings.ToLower(filepath.Ext(o.Output))]
	switch {
	case o.Webhooks && (o.Person != "" || o.Absent):
		return usageErrorf("--webhooks lists no people, so leave --person and --absent out")
	case o.Absent && o.Person == "":
		return usageErrorf("--absent needs --person, to say who should have left")
	case o.Compare != "" && o.Person != "":
		return usageErrorf("--compare compares whole customers, so leave --person out")
	case o.Output != "" && ofFile == "" && o.Format == "":
		return usageErrorf("--output must end in .xlsx, .csv, .json, .jsonl or .txt, or have --format beside it")
	case ofFile != "" && o.Format != "" && o.Format != ofFile:
		return usageErrorf("--format is %s, but the extension of --output is that of %s. Leave --format out", o.Format, ofFile)
	}
	o.Format, o.Person = cmp.Or(o.Format, ofFile, review.Table), strings.TrimSpace(o.Person)
	return review.Run(ctx, o)
}
