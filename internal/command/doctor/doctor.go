// Package doctor checks a real tenant against what the provider needs and what it assumes.
//
// Users paste its report in public. So a check's detail holds only this project's own text and counts, and never
// text from a service. See describeError and shapes.go.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

// Result is the outcome of a check.
type Result string

// The results. Only Failed makes the command exit with an error.
const (
	OK        Result = "ok"
	Differs   Result = "differs"
	Unchecked Result = "unchecked"
	Failed    Result = "failed"
)

// Check is one line of the report. Users' scripts rely on its ID, so an ID never changes.
type Check struct {
	ID     string `json:"id"`
	Result Result `json:"result"`
	Detail string `json:"detail"`
}

// Report is all that was found.
type Report struct {
	Version string  `json:"version"`
	Checks  []Check `json:"checks"`
	// Shapes has the fields of each kind of reply.
	Shapes map[string]Shape `json:"shapes"`
}

// Count returns how many checks had this result.
func (r Report) Count(result Result) int {
	return len(slices.DeleteFunc(slices.Clone(r.Checks), func(check Check) bool { return check.Result != result }))
}

// Options say what to check, and where to report.
type Options struct {
	Version string
	Getenv  func(string) string
	Clock   rest.Clock
	// WebhookURL, if set, allows the one write: a Citrix webhook that is created and deleted.
	WebhookURL string
	Signing    SigningCertificate
	// OnCheck is called with each check as soon as it is done.
	OnCheck func(Check)
	// JSON and Stdout are for RunAndPrint.
	JSON   bool
	Stdout io.Writer
	// Private receives messages that the user needs but that must stay out of the report, such as IDs.
	Private io.Writer
}

// step is a check that is yet to run. It may rely on what earlier ones have read.
type step struct {
	id  string
	run func(context.Context) finding
}

// Run checks each vendor that has settings. If the context ends, it returns the checks done so far.
func Run(ctx context.Context, options Options) (Report, error) {
	citrix, partner := settings.Citrix().InEnvironment(options.Getenv), settings.PartnerCenter().InEnvironment(options.Getenv)
	switch {
	case !citrix && !partner:
		return Report{}, errors.New("neither vendor has settings. Set CITRIX_CUSTOMER_ID, CITRIX_CLIENT_ID and CITRIX_CLIENT_SECRET, " +
			"or PARTNER_CENTER_TENANT_ID, PARTNER_CENTER_CLIENT_ID and a credential such as PARTNER_CENTER_CLIENT_SECRET")
	case !citrix && options.WebhookURL != "":
		return Report{}, errors.New("--webhook creates a Citrix webhook, and no CITRIX_* variable is set. Set them, or leave the flag out")
	}

	c := &checker{Options: options, replies: map[string][]rest.Reply{}}
	if citrix {
		checks := &citrixChecks{checker: c}
		c.runSteps(ctx, checks.steps())
		checks.cleanUpTestWebhook(ctx)
	}
	if partner {
		c.runSteps(ctx, (&partnerChecks{checker: c}).steps())
	}
	return Report{options.Version, c.checks, shapesOf(c.replies, options.Getenv)}, ctx.Err()
}

// checker is a run in progress. It makes one call at a time, so each observed reply belongs to the latest call.
type checker struct {
	Options
	checks []Check
	// signedIn says that the sign-in to the vendor being checked has succeeded.
	signedIn bool

	latest []rest.Reply
	// replies holds the successful replies, by kind.
	replies map[string][]rest.Reply
	// skew is how far the vendor's clock is ahead of ours. It is nil until a reply has a Date header.
	skew *time.Duration
}

// runSteps runs one vendor's checks, of which the first signs in.
func (c *checker) runSteps(ctx context.Context, steps []step) {
	c.signedIn, c.skew = false, nil
	for _, s := range steps {
		if ctx.Err() != nil {
			return
		}
		found := s.run(ctx)
		if ctx.Err() != nil {
			return // the interrupt may have caused this result, so it is not reported
		}
		check := Check{s.id, found.result, found.detail}
		c.checks = append(c.checks, check)
		c.OnCheck(check)
	}
}

// withToken is a check that needs the vendor's token.
func (c *checker) withToken(id string, run func(context.Context) finding) step {
	return step{id, func(ctx context.Context) finding {
		if !c.signedIn {
			return newUnchecked("It needs the sign-in.")
		}
		return run(ctx)
	}}
}

// requestOptions have fewer retries and a shorter time-out than the provider's, so that an outage is reported
// quickly.
func (c *checker) requestOptions() rest.Options {
	return rest.Options{
		UserAgent: "terraform-provider-subscriptions/" + c.Version + " doctor", MaxRetries: 2, Timeout: 20 * time.Second, Clock: c.Clock,
		Observe: func(reply rest.Reply) {
			if date, err := time.Parse(time.RFC1123, reply.Header.Get("Date")); err == nil {
				c.skew = new(date.Sub(c.Clock.Now()))
			}
			if !reply.SignIn {
				c.latest = append(c.latest, reply)
			}
		},
	}
}

// recordReplies makes a call, stores its successful replies under kind, and returns all of its replies.
func (c *checker) recordReplies(kind string, call func()) []rest.Reply {
	c.latest = nil
	call()
	for _, reply := range c.latest {
		if reply.Status/100 == 2 {
			c.replies[kind] = append(c.replies[kind], reply)
		}
	}
	return c.latest
}

func (c *checker) checkClock(context.Context) finding {
	const tolerated = 2 * time.Minute
	if c.skew == nil {
		return newUnchecked("No reply gave the service's time.")
	}
	if off := c.skew.Abs().Round(time.Second); off > tolerated {
		return newDifference("This machine's clock is %s off the service's. Sign-ins by certificate may fail, and log searches miss records. Set the clock.", off)
	}
	return newOK("This machine's clock agrees with the service's.")
}

func (c *checker) printPrivate(format string, args ...any) {
	fmt.Fprintf(c.Private, format+"\n", args...)
}
