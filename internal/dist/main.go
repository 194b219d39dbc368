// Command dist packs built binaries into the files that a provider registry
// takes as a release. `make dist` runs it, as zip tools differ between systems
// and put the time into what they write.
package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"
)

const name = "terraform-provider-subscriptions"

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 3 {
		return errors.New("it takes a version and two folders; start it with `make dist`")
	}
	version, built, folder := args[0], args[1], args[2]
	manifest, err := os.ReadFile("terraform-registry-manifest.json")
	if err != nil {
		return err
	}
	files, err := release(version, os.DirFS(built), manifest)
	if err != nil {
		return err
	}
	return write(folder, files)
}

// release returns the files by name. In built, each platform has a folder with its binary.
func release(version string, built fs.FS, manifest []byte) (map[string][]byte, error) {
	prefix := name + "_" + version + "_"
	files := map[string][]byte{prefix + "manifest.json": manifest}
	binaries, _ := fs.Glob(built, "*/"+name+"*") // it fails only on the pattern
	if len(binaries) == 0 {
		return nil, errors.New("no binary was built")
	}
	for _, binary := range binaries {
		content, err := fs.ReadFile(built, binary)
		if err != nil {
			return nil, err
		}
		if files[prefix+path.Dir(binary)+".zip"], err = pack(name+"_v"+version+path.Ext(binary), content); err != nil {
			return nil, err
		}
	}

	var sums []byte
	for _, file := range slices.Sorted(maps.Keys(files)) {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(files[file]), file)
	}
	files[prefix+"SHA256SUMS"] = sums
	return files, nil
}

// pack zips one program, under the earliest date that a zip can hold.
func pack(program string, content []byte) ([]byte, error) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	header := &zip.FileHeader{Name: program, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
	header.SetMode(0o755)
	entry, err := archive.CreateHeader(header)
	if err != nil {
		return nil, err
	}
	_, err = entry.Write(content)
	err = errors.Join(err, archive.Close())
	return packed.Bytes(), err
}

func write(folder string, files map[string][]byte) error {
	if err := os.MkdirAll(folder, 0o755); err != nil { //nolint:gosec // a release is public
		return err
	}
	for _, file := range slices.Sorted(maps.Keys(files)) {
		target := filepath.Join(folder, file)
		if err := os.WriteFile(target, files[file], 0o644); err != nil { //nolint:gosec // likewise
			return err
		}
		fmt.Println(target)
	}
	return nil
}
