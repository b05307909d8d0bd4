// Package atomicfile writes files that are either whole or absent, whatever stops the writer.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

const partPrefix = ".part-"

// Write fills a hidden file beside path, and renames it once it is on disk.
func Write(path string, fill func(io.Writer) error) error {
	part := filepath.Join(filepath.Dir(path), partPrefix+rand.Text())
	f, err := os.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		buffer := bufio.NewWriter(f)
		err = cmp.Or(fill(buffer), buffer.Flush(), f.Sync(), f.Close())
		if err == nil {
			err = robustio.Rename(part, path) // Windows refuses for as long as a reader has the old file open
		}
	}
	if err != nil {
		_ = os.Remove(part)
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return nil
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Sweep removes what killed writers left in dir. Recent parts may belong to a live one.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), partPrefix) {
			continue
		}
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
