package scaffold

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/pdbench/pdbench/internal/author/matlab"
	"github.com/pdbench/pdbench/internal/author/python"
	"github.com/pdbench/pdbench/internal/author/sdk"
)

// sdkCopy is one language's SDK, as a plugin's folder has it.
type sdkCopy struct {
	language string
	// folder is its name there, and root where it is in sdk.Source.
	folder, root string
}

var (
	goSDK     = sdkCopy{"go", "sdk", "."}
	pythonSDK = sdkCopy{"python", "pdbench_sdk", path.Join(python.Folder, "pdbench_sdk")}
)

// files returns today's, without tests or the other languages.
func (c sdkCopy) files() (map[string][]byte, error) {
	files := map[string][]byte{}
	err := fs.WalkDir(sdk.Source, c.root, func(name string, entry fs.DirEntry, err error) error {
		if name == python.Folder || name == matlab.Folder {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") || name == "go.sum" {
			return err
		}
		files[strings.TrimPrefix(name, c.root+"/")], err = fs.ReadFile(sdk.Source, name)
		return err
	})
	if err != nil || c != goSDK {
		return files, err
	}
	needs, err := readNeeds()
	if err == nil {
		files["go.mod"] = needs.sdkModule()
	}
	return files, err
}

// writeTo makes a folder of today's SDK, with its manifest.
func (c sdkCopy) writeTo(dir string) error {
	files, err := c.files()
	if err != nil {
		return err
	}
	files[manifestName] = manifestOf(files).text()
	for name, content := range files {
		file := filepath.Join(dir, filepath.FromSlash(name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, content, 0o666)); err != nil {
			return err
		}
	}
	return nil
}
