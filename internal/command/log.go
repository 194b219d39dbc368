package command

import (
	"context"
	"errors"
	"flag"
	"os"
	"strings"
	"time"

	"github.com/mattn/go-isatty"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/systemlog"
)

const logHelp = `
Usage: ` + program + ` log [--since D | --start TIME] [--end TIME]
         [--event-type PATTERN]... [--actor WHO] [--target WHO] [--locale L]
         [--cursor FILE]

Prints Citrix Cloud's system log as JSON lines, oldest first. It signs in with
the CITRIX_* variables, as the provider does. A failure exits with 1.

  --since D              start this long before the end: 90m, 36h, 2d (default 24h)
  --start TIME           start here: RFC 3339, or YYYY-MM-DD for midnight UTC
  --end TIME             stop before this time (default now)
  --event-type PATTERN   keep these events; * matches anything; may be repeated
  --actor WHO            keep what this ID, display name or e-mail address did
  --target WHO           keep what was done to this ID, name or address
  --locale L             the language of each message (default ` + systemlog.DefaultLocale + `)
  --cursor FILE          print only what earlier runs with this file have not;
                         --since and --start then apply to the first run alone
`

func runLog(ctx context.Context, args []string, process Process) error {
	options := log.Options{
		Version: process.Version, Getenv: process.getenv, Clock: rest.SystemClock{}, Stdout: process.Stdout, Stderr: process.Stderr,
	}
	if file, ok := process.Stderr.(*os.File); ok {
		options.ShowProgress = isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd())
	}

	flags := flag.NewFlagSet("log", flag.ContinueOnError)
	singleFlag(flags, "since", &options.Since, systemlog.ParseSince)
	singleFlag(flags, "start", &options.Start, systemlog.ParseTime)
	singleFlag(flags, "end", &options.End, systemlog.ParseTime)
	singleFlag(flags, "actor", &options.Filter.Actor, notBlank)
	singleFlag(flags, "target", &options.Filter.Target, notBlank)
	singleFlag(flags, "locale", &options.Locale, notBlank)
	singleFlag(flags, "cursor", &options.CursorFile, notBlank)
	flags.Func("event-type", "", func(value string) error {
		pattern, err := notBlank(value)
		options.Filter.EventTypes = append(options.Filter.EventTypes, pattern)
		return err
	})
	if err := process.parse(flags, args, logHelp); err != nil {
		return err
	}

	switch start, end := systemlog.Range(options.Start, options.End, options.Since, options.Clock.Now()); {
	case flags.NArg() > 0:
		return usageErrorf("it takes no arguments but its flags. Put quotes around a name with spaces, or a pattern with *")
	case options.Since != 0 && !options.Start.IsZero():
		return usageErrorf("--since and --start each say where to start. Keep one")
	case start.After(end):
		return usageErrorf("--start is %s, and the range ends at %s. Choose an earlier --start or a later --end",
			start.UTC().Format(time.RFC3339), end.UTC().Format(time.RFC3339))
	}
	return log.Run(ctx, options)
}

// singleFlag defines a flag that may be given once. A second --actor would otherwise drop the first without a word.
func singleFlag[T any](flags *flag.FlagSet, name string, into *T, parse func(string) (T, error)) {
	var given bool
	flags.Func(name, "", func(value string) (err error) {
		if given {
			return errors.New("the flag can be given only once")
		}
		given = true
		*into, err = parse(value)
		return err
	})
}

// notBlank catches an unset shell variable, which would otherwise turn off a filter or the cursor.
func notBlank(value string) (string, error) {
	if strings.TrimSpace(value) == "" {
		return "", errors.New("it is blank. Give it a value, or leave the flag out")
	}
	return value, nil
}
