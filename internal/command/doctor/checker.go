package doctor

import (
	"context"
	"fmt"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// step is a check that is yet to run. It may rely on what earlier ones have read.
type step struct {
	id  string
	run func(context.Context) finding
}

// checker is a run in progress. It makes one call at a time, so each observed reply belongs to the latest call.
type checker struct {
	Options
	checks []Check
	// transport sends every request, so that a proxy is sent a wrong password only once.
	transport *rest.Transport
	// signedIn says that the sign-in to the vendor being checked has succeeded.
	signedIn bool

	latest []rest.Reply
	// replies holds the successful replies, by kind.
	replies map[string][]rest.Reply
	// skew is how far the vendor's clock is ahead of ours. It is nil until a reply has a Date header.
	skew *time.Duration
}

func newChecker(options Options, transport *rest.Transport) *checker {
	return &checker{Options: options, transport: transport, replies: map[string][]rest.Reply{}}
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
		c.add(Check{ID: s.id, Result: found.result, Detail: found.detail})
	}
}

func (c *checker) add(check Check) {
	c.checks = append(c.checks, check)
	if !c.JSON {
		fmt.Fprintf(c.Stdout, "%-9s  %-36s  %s\n", check.Result, check.ID, check.Detail)
	}
}

// needing leaves a check unchecked unless an earlier one has provided what it needs.
func needing(what string, isProvided func() bool, run func(context.Context) finding) func(context.Context) finding {
	return func(ctx context.Context) finding {
		if !isProvided() {
			return newUnchecked("It needs " + what + ".")
		}
		return run(ctx)
	}
}

// withToken is a check that needs the vendor's token.
func (c *checker) withToken(id string, run func(context.Context) finding) step {
	return step{id, needing("the sign-in", func() bool { return c.signedIn }, run)}
}

// requestOptions have fewer retries and a shorter time-out than the provider's, so that an outage is reported
// quickly.
func (c *checker) requestOptions() rest.Options {
	return rest.Options{
		UserAgent: "terraform-provider-subscriptions/" + c.Version + " doctor", MaxRetries: 2, Timeout: 20 * time.Second, Clock: c.Clock,
		Transport: c.transport,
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
