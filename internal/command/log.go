package command

import (
	"context"
	"time"

	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/systemlog"
)

const logHelp = `
Usage: ` + program + ` log [FLAGS]

Prints Citrix Cloud's system log as JSON lines, oldest first. It signs in with
the CITRIX_* variables, as the provider does. A failure exits with 1.

{flags}
`

func declareLog(process Process) declaration {
	c := process.customerOptions("log")
	o := log.Options{Version: c.Version, Getenv: c.Getenv, Clock: c.Clock, Stdout: process.Stdout, Stderr: c.Stderr, ShowProgress: c.ShowProgress}
	return declaration{
		name: "log", summary: "print Citrix Cloud's system log as JSON lines", help: logHelp, variables: settings.Citrix().Variables(),
		flags: []*flag{
			customerFlag(&o.Getenv),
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
		},
		run: func(ctx context.Context) error { return runLog(ctx, o) },
	}
}

func runLog(ctx context.Context, o log.Options) error {
	switch start, end := systemlog.Range(o.Start, o.End, o.Since, o.Clock.Now()); {
	case o.Since != 0 && !o.Start.IsZero():
		return usageErrorf("--since and --start each say where to start. Keep one")
	case start.After(end):
		return usageErrorf("--start is %s, and the range ends at %s. Choose an earlier --start or a later --end",
			start.UTC().Format(time.RFC3339), end.UTC().Format(time.RFC3339))
	}
	return log.Run(ctx, o)
}
