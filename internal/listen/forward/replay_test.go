package forward_test

import (
	"compress/gzip"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"golang.org/x/text/encoding/unicode"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// runReplay runs listen --replay, and returns all that it prints.
func runReplay(t *testing.T, path, stdin, target string, flags ...string) (string, error) {
	t.Helper()
	command := exec.CommandContext(t.Context(), acctest.Binary(t), append([]string{"listen", "--replay", path, "--forward", target}, flags...)...)
	command.Env, command.Stdin = []string{}, strings.NewReader(stdin)
	output, err := command.CombinedOutput()
	return string(output), err
}

func eventFile(t *testing.T, content string) string {
	t.Helper()
	return listentest.WriteFile(t, filepath.Join(t.TempDir(), "events"), content)
}

// eventLines returns an event for each number, with the ID "id-NUMBER".
func eventLines(numbers ...int) string {
	var lines strings.Builder
	for _, number := range numbers {
		fmt.Fprintf(&lines, `{"specversion":"1.0","id":"id-%d","type":"test","data":{"Number":%[1]d}}`+"\n", number)
	}
	return lines.String()
}

// gzipped leaves the text uncompressed within the gzip format, so that a test can alter it.
func gzipped(t *testing.T, text string) string {
	t.Helper()
	var file strings.Builder
	writer, err := gzip.NewWriterLevel(&file, gzip.NoCompression)
	require.NoError(t, err)
	_, err = writer.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	return file.String()
}

func TestReplay_sendsTheChosenEventsOrNone(t *testing.T) {
	t.Parallel()
	plain := eventLines(1, 2, 3)
	packed := gzipped(t, plain)
	for name, c := range map[string]struct {
		content, from, failure string
		piped                  bool
		sent                   []int
	}{
		"gzipped":             {content: packed, sent: []int{1, 2, 3}},
		"gzipped, in a pipe":  {content: packed, piped: true, from: "id-2", sent: []int{2, 3}},
		"two gzipped files":   {content: packed + gzipped(t, eventLines(4)), from: "id-3", sent: []int{3, 4}},
		"gzipped UTF-16":      {content: gzipped(t, listentest.Encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain)), sent: []int{1, 2, 3}},
		"empty":               {},
		"cut short":           {content: packed[:len(packed)-20], failure: "damaged or cut short"},
		"cut in its header":   {content: packed[:4], failure: "damaged or cut short"},
		"altered":             {content: strings.Replace(packed, `"Number":1`, `"Number":7`, 1), failure: "invalid checksum"},
		"a repeated ID":       {content: eventLines(1, 2, 3, 2, 4), from: "id-2", sent: []int{2, 3, 4}},
		"an unknown ID":       {content: plain, from: "id-9", failure: `no event in the file has the ID "id-9", so nothing was sent`},
		"the start of an ID":  {content: packed, from: "id-", failure: "no event in the file"},
		"a torn line's ID":    {content: `{"specversion":"1.0","id":"id-9","ty` + "\n" + plain, from: "id-9", failure: "no event in the file"},
		"an ID in empty file": {from: "id-1", failure: "no event in the file"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			target, path := listentest.NewTarget(t), eventFile(t, c.content)
			if c.piped {
				path = "/dev/stdin"
			}
			var flags []string
			if c.from != "" {
				flags = []string{"--from", c.from}
			}
			output, err := runReplay(t, path, c.content, target.URL, flags...)
			assert.Equal(t, c.failure != "", err != nil, output)
			assert.Contains(t, output, c.failure)
			assert.Equal(t, c.sent, target.Numbers())
		})
	}
}

func TestReplay_sendsTheWholeLinesOfAFile(t *testing.T) {
	t.Parallel()
	r, target := listentest.StartReceiver(t, receive.Receiver{}), listentest.NewTarget(t)
	for number := 1; number <= 3; number++ {
		r.PostCitrix(listentest.NumberedBody(number))
		fmt.Fprintln(&r.Output, `{"specversion":"1.0","id`)
	}
	replay := func(content string) (string, error) {
		return runReplay(t, eventFile(t, content), "", target.URL)
	}

	for _, content := range []string{r.Output.String(), listentest.Encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(r.Output.String(), "\n", "\r\n"))} {
		output, err := replay(content)
		require.NoError(t, err)
		assert.Contains(t, output, "Events sent: 3. Refused by the target: 0. Torn lines skipped: 3.\n")
		assert.Contains(t, output, "line=6")
	}
	assert.Equal(t, []int{1, 2, 3}, target.Numbers())

	for status, message := range map[int64]string{400: "Refused by the target: 3", 500: "stopped at line 1, from which nothing is sent; continue with --from "} {
		target.Status.Store(status)
		output, err := replay(r.Output.String())
		require.Error(t, err)
		assert.Contains(t, output, message)
	}
	output, err := replay("some\nother\nfile\n")
	require.Error(t, err)
	assert.Contains(t, output, "holds no event")
}
