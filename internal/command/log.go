package command

import (
	"context"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/systemlog"
)

const logHelp = `
Usage: ` + program + ` log [FLAGS]

Prints Citrix Cloud's system log as JSON lines or CSV, each customer's oldest
first. It signs in with the CITRIX_* variables, as the provider does. A customer
that fails stops no other, and the exit code is then 1.

{flags}
`

func declareLog(process Process) declaration {
	o := log.Options{Options: process.customerOptions("log"), Stdout: process.Stdout}
	return declaration{
		name: "log", summary: "print Citrix Cloud's system log as JSON lines or CSV", help: logHelp, variables: settings.Citrix().Variables,
		flags: append(customerFlags(&o.Selection), []*flag{
			{name: "since", value: "D", set: setParsed(&o.Since, systemlog.ParseSince),
				help: "start this long before the end: 90m, 36h, 2d (default 24h)"},
			{name: "start", value: "TIME", set: setParsed(&o.Start, systemlog.ParseTime),
				help: "or start here: RFC 3339, or YYYY-MM-DD for midnight UTC"},
			{name: "end", value: "TIME", set: setParsed(&o.End, systemlog.ParseTime), help: "stop before this time (default now)"},
			{name: "event-type", value: "PATTERN", set: appendParsed(&o.Filter.EventTypes, asText), policy: repeatable,
				help: "keep these events; * matches anything; may be repeated"},
			{name: "actor", value: "WHO", set: setText(&o.Filter.Actor), help: "keep what this ID, display name or e-mail address did"},
			{name: "target", value: "WHO", set: setText(&o.Filter.Target), help: "keep what was done to this ID, name or address"},
			{name: "locale", value: "L", set: setText(&o.Locale), help: "the language of each message (default " + systemlog.DefaultLocale + ")"},
			{name: "cursor", value: "FILE", set: setText(&o.CursorFile),
				help: "print only what earlier runs with this file have not; --since and --start then apply to the first run alone"},
			{name: "cursor-dir", value: "DIR", set: setText(&o.CursorDir), help: "or keep such a file for each customer in this folder"},
			{name: "format", value: "FORMAT", set: setParsed(&o.Format, oneOf(log.JSON, log.CSV, log.CloudEvents)),
				help: "json, csv, or cloudevents for listen --replay (default json, or csv if --output ends in .csv)"},
			{name: "output", value: "FILE", set: setText(&o.OutputFile), help: "append to this file, in place of standard output"},
		}...),
		run: func(ctx context.Context) error { return runLog(ctx, o) },
	}
}

func runLog(ctx context.Context, o log.Options) error {
	extension := strings.ToLower(filepath.Ext(o.OutputFile))
	if o.Format == "" && extension == ".csv" {
		o.Format = log.CSV
	}
	switch start, end := systemlog.Range(o.Start, o.End, o.Since, o.Clock.Now()); {
	case o.Since != 0 && !o.Start.IsZero():
		return usageErrorf("--since and --start each say where to start. Keep one")
	case o.CursorFile != "" && o.CursorDir != "":
		return usageErrorf("--cursor and --cursor-dir each say where the cursor is. Keep one")
	case o.CursorFile != "" && (o.Selection.All || len(o.Selection.IDs) > 1):
		return usageErrorf("--cursor is for one customer. Use --cursor-dir, which keeps a cursor for each")
	case extension == ".xlsx":
		return usageErrorf("it cannot append to a workbook. Give --output a name that ends in .csv, which a spreadsheet opens")
	case start.After(end):
		return usageErrorf("--start is %s, and the range ends at %s. Choose an earlier --start or a later --end",
			start.UTC().Format(time.RFC3339), end.UTC().Format(time.RFC3339))
	}
	return log.Run(ctx, o)
}
