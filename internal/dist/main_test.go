package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const prefix = "terraform-provider-subscriptions_1.2.3_"

func releaseBuiltAt(t *testing.T, at time.Time) map[string][]byte {
	t.Helper()
	files, err := release("1.2.3", fstest.MapFS{
		"linux_arm64/terraform-provider-subscriptions":       {Data: []byte("for linux_arm64"), ModTime: at},
		"windows_amd64/terraform-provider-subscriptions.exe": {Data: []byte("for windows_amd64"), ModTime: at},
	}, []byte("{}"))
	require.NoError(t, err)
	return files
}

func TestRelease_hasTheRegistrysFilesAndTheirSums(t *testing.T) {
	t.Parallel()
	files := releaseBuiltAt(t, time.Now())
	summed := []string{prefix + "linux_arm64.zip", prefix + "manifest.json", prefix + "windows_amd64.zip"}
	require.ElementsMatch(t, append(summed, prefix+"SHA256SUMS"), slices.Collect(maps.Keys(files)))

	var sums strings.Builder
	for _, file := range summed {
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(files[file]), file)
	}
	assert.Equal(t, sums.String(), string(files[prefix+"SHA256SUMS"]))
}

func TestRelease_zipsEachProgramUnderItsVersion(t *testing.T) {
	t.Parallel()
	files := releaseBuiltAt(t, time.Now())
	for platform, program := range map[string]string{
		"linux_arm64":   "terraform-provider-subscriptions_v1.2.3",
		"windows_amd64": "terraform-provider-subscriptions_v1.2.3.exe",
	} {
		packed := files[prefix+platform+".zip"]
		archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
		require.NoError(t, err)
		require.Len(t, archive.File, 1)
		assert.Equal(t, fs.FileMode(0o755), archive.File[0].Mode())
		content, err := fs.ReadFile(archive, program)
		require.NoError(t, err)
		assert.Equal(t, "for "+platform, string(content))
	}
}

func TestRelease_isTheSameWheneverItIsBuilt(t *testing.T) {
	t.Parallel()
	assert.Equal(t, releaseBuiltAt(t, time.Now()), releaseBuiltAt(t, time.Now().AddDate(-1, 0, 0)))
}

func TestRelease_ofNothingIsAnError(t *testing.T) {
	t.Parallel()
	_, err := release("1.2.3", fstest.MapFS{}, nil)
	assert.ErrorContains(t, err, "no binary")
}
