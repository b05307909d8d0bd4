// Package fingerprint hashes the files that a result depends on, and notices when one of them changes.
package fingerprint

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
)

type entry struct {
	hash string
	// seen is the file as it was when it last had that hash.
	seen fs.FileInfo
}

// Files remembers the content that each file had when it was first asked for. Its zero value is ready to use, also concurrently.
type Files struct {
	mu      sync.Mutex
	entries map[string]entry
}

// Hash returns a file's SHA-256, or "" if it cannot be read. Each file is read once.
func (f *Files) Hash(path string) string {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.entries == nil {
		f.entries = map[string]entry{}
	}
	e, known := f.entries[path]
	if !known {
		e = read(path)
		f.entries[path] = e
	}
	return e.hash
}

// Changed returns the first of some files whose content is no longer what Hash found, or "". One that was only touched has not changed.
func (f *Files) Changed(paths []string) string {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, path := range paths {
		then := f.entries[path]
		if then.hash == "" {
			continue
		}
		info, err := os.Stat(path)
		if err == nil && os.SameFile(info, then.seen) && info.Size() == then.seen.Size() && info.ModTime().Equal(then.seen.ModTime()) {
			continue
		}
		now := read(path)
		if now.hash != then.hash {
			return path
		}
		f.entries[path] = now
	}
	return ""
}

func read(path string) entry {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // a pipe can be read only once
		return entry{}
	}
	file, err := os.Open(path)
	if err != nil {
		return entry{}
	}
	defer file.Close()
	h := sha256.New()
	if _, err := io.Copy(h, file); err != nil {
		return entry{}
	}
	return entry{fmt.Sprintf("%x", h.Sum(nil)), info}
}
