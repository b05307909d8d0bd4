package scaffold

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/pdbench/pdbench/internal/system/atomicfile"
)

// Upgrade replaces the copy of the SDK in a plugin's folder, and go.mod's requirements, and says what it has done.
// It refuses a copy that the author has changed.
func Upgrade(dir string) (done string, err error) {
	if _, err := os.ReadDir(dir); err != nil {
		return "", err
	}
	module, err := pluginModule(dir)
	switch {
	case err != nil:
		return "", err
	case module != nil:
		beside, err := renewedModule(dir, module)
		if err != nil {
			return "", err
		}
		return goSDK.renew(dir, beside)
	case exists(filepath.Join(dir, pythonSDK.folder)) || launcherHas(dir, pythonSDK.folder):
		return pythonSDK.renew(dir, nil)
	case launcherHas(dir, " bridge "):
		return "This plugin has no copy of an SDK: its bridge is the pdbench that runs it.\n", nil
	}
	return "", fmt.Errorf("%s is not a plugin's folder: it has no %s, and no go.mod that points to ./%s", dir, pythonSDK.folder, goSDK.folder)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// pluginModule returns the folder's go.mod, or nil unless that takes pdbench from the SDK's copy.
func pluginModule(dir string) (*modfile.File, error) {
	name := filepath.Join(dir, "go.mod")
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	module, err := modfile.Parse(name, text, nil)
	if err != nil {
		return nil, err
	}
	for _, r := range module.Replace {
		if module.Module != nil && r.Old.Path == sdkModule && path.Clean(filepath.ToSlash(r.New.Path)) == goSDK.folder {
			return module, nil
		}
	}
	return nil, nil
}

// launcherHas reports whether a script that is named like a plugin holds the text.
func launcherHas(dir, text string) bool {
	folder := os.DirFS(dir)
	names, _ := fs.Glob(folder, "pdbench-*")
	return slices.ContainsFunc(names, func(name string) bool {
		content, _ := fs.ReadFile(folder, name)
		return bytes.HasPrefix(content, []byte("#!")) && bytes.Contains(content, []byte(text))
	})
}

// renew replaces the copy, and then the files beside it.
func (c sdkCopy) renew(dir string, beside map[string][]byte) (done string, err error) {
	own := filepath.Join(dir, c.folder)
	isCurrent, err := c.examine(own)
	if err != nil {
		return "", err
	}
	var renewed []string
	if !isCurrent {
		if err := c.replace(own); err != nil {
			return "", err
		}
		renewed = append(renewed, c.folder+"/")
	}
	for _, name := range slices.Sorted(maps.Keys(beside)) {
		file := filepath.Join(dir, name)
		if now, _ := os.ReadFile(file); bytes.Equal(now, beside[name]) || name == "go.sum" && bytes.Equal(joinSums(now, nil), beside[name]) {
			continue
		}
		if err := atomicfile.WriteBytes(file, beside[name]); err != nil {
			return "", err
		}
		renewed = append(renewed, name)
	}
	switch {
	case renewed == nil:
		return "The SDK in " + own + " is this pdbench's already.\n", nil
	case c == goSDK:
		return "Renewed " + strings.Join(renewed, ", ") + ". Run `go build` again.\n", nil
	}
	return "Renewed " + strings.Join(renewed, ", ") + ".\n", nil
}

// examine reports whether a copy is today's. An error says why it must not be replaced.
func (c sdkCopy) examine(own string) (isCurrent bool, err error) {
	info, err := os.Lstat(own)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err != nil:
		return false, err
	case !info.IsDir():
		return false, fmt.Errorf("%s is a link or a file, and not pdbench's copy of the SDK; nothing was changed", own)
	}
	found, errFound := survey(own)
	today, errToday := c.files()
	if err := errors.Join(errFound, errToday); err != nil {
		return false, err
	}
	if maps.Equal(found, manifestOf(today)) {
		return exists(filepath.Join(own, manifestName)), nil
	}
	const mostNamed = 5
	changes := c.authorsChanges(own, found)
	if len(changes) > mostNamed {
		changes = append(changes[:mostNamed], fmt.Sprintf("and %d more", len(changes)-mostNamed))
	}
	if len(changes) > 0 {
		return false, fmt.Errorf("%s is not as a release of pdbench wrote it (%s), so nothing was changed. To give those changes up, move that folder away and upgrade again",
			own, strings.Join(changes, ", "))
	}
	return false, nil
}

// replace writes the new copy in full before it touches the old one.
func (c sdkCopy) replace(own string) error {
	scratch, err := os.MkdirTemp(filepath.Dir(own), ".upgrade-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	fresh, old := filepath.Join(scratch, "new"), filepath.Join(scratch, "old")
	if err := c.writeTo(fresh); err != nil {
		return err
	}
	if err := os.Rename(own, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(fresh, own); err != nil {
		return errors.Join(err, os.Rename(old, own))
	}
	return nil
}
