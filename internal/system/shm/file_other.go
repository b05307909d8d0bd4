//go:build !linux

package shm

import (
	"os"
	"path/filepath"

	"github.com/pdbench/pdbench/internal/system/tempdir"
)

func createFile() (*file, error) {
	dir, err := tempdir.Make()
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "problem")
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	return &file{File: f, path: path}, err
}

// removeFile cannot fail. Windows keeps a file that a plugin still has open, and a later run then clears it.
func removeFile(f *file) error {
	_ = os.RemoveAll(filepath.Dir(f.path))
	return nil
}

func prepare(*os.File, []byte, bool) {}
