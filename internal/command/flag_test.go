package command_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// releasedFlags has each flag of 0.3.0, with a valid value. A switch has none.
func releasedFlags() map[string]map[string]string {
	const url, ca = "https://127.0.0.1", "../listen/signature/testdata/openssl/root.pem"
	return map[string]map[string]string{
		"doctor": {"json": "", "webhook": url, "partner-center-ca": ca, "partner-center-cert-name": "a", "partner-center-cert-url": url},
		"log": {
			"since": "2d", "start": "2025-03-01", "end": "2025-03-01", "event-type": "a", "actor": "a", "target": "a", "locale": "de", "cursor": "a",
		},
		"sandbox": {"addr": "0.0.0.0:0", "customer": "a", "policies": "a", "administrators": "a"},
		"listen": {
			"addr": "a", "output": "a", "forward": url, "forward-timeout": "1s", "queue": "a", "set-aside": "a", "replay": "a", "from": "a",
			"metrics-addr": "a", "quiet": "", "tls-cert": "a", "tls-key": "a", "partner-center": "", "partner-center-ca": ca,
			"partner-center-cert-origin": url, "partner-center-cert-name": "a",
		},
	}
}

func TestFlags_takeEveryReleasedSpelling(t *testing.T) {
	t.Parallel()
	// Each ending stops its command after the flags are read, and before it serves.
	endings := map[string][]string{"sandbox": {"--", "no-such-program"}, "listen": {"--tls-key", "a"}}
	for name, flags := range releasedFlags() {
		for flag, value := range flags {
			spellings := [][]string{{"--" + flag, value}, {"-" + flag, value}, {"--" + flag + "=" + value}, {"-" + flag + "=" + value}}
			if value == "" {
				spellings = [][]string{{"--" + flag}, {"-" + flag}, {"--" + flag + "=true"}, {"-" + flag + "=1"}}
			}
			wantedCode, _, wanted := run(t, nil, slices.Concat([]string{name}, spellings[0], endings[name])...)
			assert.NotRegexp(t, "not defined|needs an argument|only flags", wanted)
			for _, spelling := range spellings[1:] {
				code, _, stderr := run(t, nil, slices.Concat([]string{name}, spelling, endings[name])...)
				assert.Equal(t, wantedCode, code, spelling)
				assert.Equal(t, wanted, stderr, spelling)
			}
		}
	}
}

func TestRun_keepsTheReleasedExitCodes(t *testing.T) {
	t.Parallel()
	for wanted, lines := range map[int][]string{
		0: {
			"version", "-version", "--version", "--version doctor", "help", "-h", "-help", "--help", "--help x", "help x", "help log",
			"doctor -h", "log -help", "listen --h", "sandbox --help x", "doctor --help --none",
			"sandbox true", "sandbox --addr= true", "sandbox --addr 127.0.0.1:0 --addr 127.0.0.1:0 -- true",
		},
		1: {
			"doctor", "doctor --", "doctor -json=false", "doctor --json --json", "doctor --partner-center-ca=", "log", "sandbox help",
			"sandbox --customer= true", "sandbox --customer a --customer a true", "sandbox --policies= true",
			"listen --partner-center --addr 127.0.0.1:0 --output=", "listen --queue none --set-aside a --quiet",
		},
		2: {
			"", "none", "-v", "--none", "-debug x", "doctor help", "doctor -- x", "doctor --none", "doctor --json=", "doctor --json=maybe",
			"doctor --json true", "doctor --webhook", "doctor --webhook x", "doctor --partner-center-ca none", "log -", "log -1",
			"listen", "listen --partner-center=false", "listen --version", "sandbox --none -- true",
		},
	} {
		for _, line := range lines {
			code, _, stderr := run(t, nil, strings.Fields(line)...)
			assert.Equal(t, wanted, code, "%s: %s", line, stderr)
		}
	}
}

// It reads the flags from the help, so that it covers those that are added later.
func TestFlags_noneIsEmptyOrRepeatedInSilence(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"doctor", "log", "sandbox"} {
		_, help, _ := run(t, nil, name, "--help")
		entries := regexp.MustCompile(`(?m)^  (--\S+)`).FindAllStringSubmatch(help, -1)
		require.GreaterOrEqual(t, len(entries), len(releasedFlags()[name]))
		var ending []string
		if name == "sandbox" {
			ending = []string{"true"}
		}
		for _, entry := range entries {
			flag := entry[1]
			_, _, stderr := run(t, nil, append([]string{name, flag + "="}, ending...)...)
			assert.Regexp(t, flag+"=? is empty", stderr)

			if flag != "--event-type" && flag != "--customer" {
				given := flag + "=true"
				if value := releasedFlags()[name][flag[2:]]; value != "" {
					given = flag + "=" + value
				}
				_, _, stderr = run(t, nil, append([]string{name, given, given}, ending...)...)
				assert.Regexp(t, flag+" (is given more than once|can be given only once)", stderr)
			}
		}
	}
}

func TestSandbox_refusesASecondAdministratorsFile(t *testing.T) {
	t.Parallel()
	code, stdout, stderr := run(t, nil, strings.Fields("sandbox --customer a --administrators A --customer b --administrators B echo ran")...)
	assert.Equal(t, 2, code)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "--administrators can be given only once")
}

func TestSandbox_passesItsProgramsArgumentsOnAsTyped(t *testing.T) {
	t.Parallel()
	for _, before := range [][]string{{"sandbox"}, {"sandbox", "--"}, {"sandbox", "--customer", "a"}, {"sandbox", "--customer=a", "--"}} {
		for _, arguments := range [][]string{{"--"}, {"--", "--"}, {"--", "echo"}, {"", "--", "a"}, {"--help", "-h"}, {"a,b", " c ", "--addr", "--"}} {
			code, stdout, stderr := run(t, nil, slices.Concat(before, []string{"echo"}, arguments)...)
			assert.Zero(t, code, stderr)
			assert.Equal(t, strings.Join(arguments, " ")+"\n", stdout, before)
		}
	}
}
