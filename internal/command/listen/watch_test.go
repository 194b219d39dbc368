package listen_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/token"
)

func TestKey_isRotatedWithNoSignalAndNoLostEvent(t *testing.T) {
	t.Parallel()
	oldKey, newKey := listentest.Key, strings.Repeat("n", 32)+"-secret"
	file := listentest.WriteFile(t, filepath.Join(t.TempDir(), "keys"), oldKey+"\n")
	c := listentest.NewCommand(t, "")
	c.Env = []string{"LISTEN_KEY_FILE=" + file}
	c.Launch()
	post := func(key string) int {
		return c.Post("/citrix", listentest.LoginBody, "Authorization", "Bearer "+token.Make(key, "/citrix/acme"))
	}
	// sendUntilReload keeps sending with a key that must work before, during and after the reload.
	sendUntilReload := func(reloads int, key string) {
		listentest.Eventually(t, func() bool {
			require.Equal(t, http.StatusOK, post(key))
			return strings.Count(c.Log.String(), "Reloaded") == reloads
		}, c.Log.String)
	}

	assert.Equal(t, http.StatusUnauthorized, post(newKey))
	listentest.WriteFile(t, file, "# since January\n"+newKey+"\n"+oldKey+"\n")
	sendUntilReload(1, oldKey)
	printer := listentest.NewOneOff(t, "--token", "/Citrix/Acme")
	printer.Env = c.Env
	printed, err := printer.Output()
	require.NoError(t, err)
	assert.Equal(t, token.Make(newKey, "/citrix/acme")+"\n", string(printed))

	listentest.WriteFile(t, file, newKey)
	sendUntilReload(2, newKey)
	assert.Equal(t, http.StatusUnauthorized, post(oldKey))
}

func TestSecretFile_aCommentIsNoSecret(t *testing.T) {
	t.Parallel()
	lines := map[string]int{"# acme": 401, "#acme": 401, "#": 401, "# rotated in January 2027": 401, "#x7Qp2Lm9Vt4Rz8Kd-secret": 200, "Bearer acme-secret": 200}
	content := ""
	for line := range lines {
		content += line + "\r\n"
	}
	c := listentest.NewCommand(t, "")
	c.Env = []string{"LISTEN_CITRIX_AUTH_HEADER_FILE=" + listentest.WriteFile(t, filepath.Join(t.TempDir(), "headers"), content)}
	c.Launch()
	for line, status := range lines {
		assert.Equal(t, status, c.Post("/citrix", listentest.LoginBody, "Authorization", line), line)
	}
}

func TestSecretFile_isReadAgainWhenKubernetesSwapsItsLink(t *testing.T) {
	t.Parallel()
	folder, target := t.TempDir(), listentest.NewTarget(t)
	mount := func(version string) {
		require.NoError(t, os.Mkdir(filepath.Join(folder, version), 0o700))
		listentest.WriteFile(t, filepath.Join(folder, version, "header"), fmt.Sprintf("Bearer %s-secret", version))
		require.NoError(t, os.Symlink(version, filepath.Join(folder, "..data_tmp")))
		require.NoError(t, os.Rename(filepath.Join(folder, "..data_tmp"), filepath.Join(folder, "..data")))
	}
	mount("old")
	require.NoError(t, os.Symlink(filepath.Join("..data", "header"), filepath.Join(folder, "header")))
	target.Requires = func(header http.Header, _ []byte) bool { return header.Get("Authorization") == "Bearer new-secret" }
	c := listentest.NewCommand(t, "", "--forward", target.URL, "--queue", t.TempDir())
	c.Env = append(c.Env, "LISTEN_FORWARD_AUTH_HEADER_FILE="+filepath.Join(folder, "header"))
	c.Launch()
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
	c.WaitForLog("it answered 401")

	mount("new")
	waitForNumbers(t, target, 1)
}
