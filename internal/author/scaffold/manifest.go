package scaffold

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

// manifestName is the file in a copy of the SDK that says what pdbench put there.
const manifestName = "MANIFEST.txt"

// released has the manifests of the releases that wrote none, as released/LANGUAGE-COMMIT.txt.
//
//go:embed released
var released embed.FS

// manifest has a hash for each file's name.
type manifest map[string]string

// manifestOf ignores the kind of line ending, which git may change.
func manifestOf(files map[string][]byte) manifest {
	m := manifest{}
	for name, content := range files {
		sum := sha256.Sum256(bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n")))
		m[name] = fmt.Sprintf("%x", sum[:8])
	}
	return m
}

func (m manifest) text() []byte {
	var out bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(m)) {
		fmt.Fprintln(&out, m[name], name)
	}
	return out.Bytes()
}

func parseManifest(text []byte) manifest {
	m := manifest{}
	for line := range strings.Lines(string(text)) {
		if hash, name, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			m[name] = hash
		}
	}
	return m
}

// isLitter knows what tools leave behind.
func isLitter(name string) bool {
	return slices.Contains([]string{"__pycache__", ".mypy_cache", ".DS_Store", "Thumbs.db"}, path.Base(name))
}

// survey returns the manifest of what a folder holds now. A link counts as a file with no hash.
func survey(dir string) (manifest, error) {
	files, links := map[string][]byte{}, manifest{}
	folder := os.DirFS(dir)
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case isLitter(name) && entry.IsDir():
			return fs.SkipDir
		case entry.IsDir() || isLitter(name) || name == manifestName:
		case entry.Type().IsRegular():
			files[name], err = fs.ReadFile(folder, name)
		default:
			links[name] = "-"
		}
		return err
	})
	found := manifestOf(files)
	maps.Copy(found, links)
	return found, err
}

// changesFrom lists how m differs from an earlier one.
func (m manifest) changesFrom(then manifest) (changes []string) {
	for name, hash := range m {
		if then[name] == "" {
			changes = append(changes, name+" is new")
		} else if then[name] != hash {
			changes = append(changes, name+" is changed")
		}
	}
	for name := range then {
		if m[name] == "" {
			changes = append(changes, name+" is gone")
		}
	}
	slices.Sort(changes)
	return changes
}

// authorsChanges compares what was found in a copy with its own manifest, or else with the nearest release.
func (c sdkCopy) authorsChanges(dir string, found manifest) []string {
	if own, err := fs.ReadFile(os.DirFS(dir), manifestName); err == nil {
		return found.changesFrom(parseManifest(own))
	}
	names, _ := fs.Glob(released, "released/"+c.language+"-*.txt")
	var candidates [][]string
	for _, name := range names {
		text, _ := released.ReadFile(name)
		candidates = append(candidates, found.changesFrom(parseManifest(text)))
	}
	return slices.MinFunc(candidates, func(a, b []string) int { return len(a) - len(b) })
}
