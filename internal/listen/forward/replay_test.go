package forward_test

import (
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

func TestReplay_sendsTheWholeLinesOfAFile(t *testing.T) {
	t.Parallel()
	r, target := listentest.StartReceiver(t, receive.Receiver{}), listentest.NewTarget(t)
	for number := 1; number <= 3; number++ {
		r.PostCitrix(listentest.NumberedBody(number))
		fmt.Fprintln(&r.Output, `{"specversion":"1.0","id`)
	}
	replay := func(content string) (string, error) {
		command := exec.CommandContext(t.Context(), acctest.Binary(t), "listen", "--replay", listentest.WriteFile(t, filepath.Join(t.TempDir(), "events"), content), "--forward", target.URL)
		command.Env = []string{}
		output, err := command.CombinedOutput()
		return string(output), err
	}

	for _, content := range []string{r.Output.String(), listentest.Encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(r.Output.String(), "\n", "\r\n"))} {
		output, err := replay(content)
		require.NoError(t, err)
		assert.Contains(t, output, "Events sent: 3. Refused by the target: 0. Torn lines skipped: 3.\n")
		assert.Contains(t, output, "line=6")
	}
	assert.Equal(t, []int{1, 2, 3}, target.Numbers())

	for status, message := range map[int64]string{400: "Refused by the target: 3", 500: "stopped at line 1"} {
		target.Status.Store(status)
		output, err := replay(r.Output.String())
		require.Error(t, err)
		assert.Contains(t, output, message)
	}
	output, err := replay("some\nother\nfile\n")
	require.Error(t, err)
	assert.Contains(t, output, "holds no event")
}
