package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

var mutantInError = regexp.MustCompile(`mutant-(\d+):`)

// compile builds this program again with the mutants in it, through an overlay that leaves the checkout as it is.
// It returns those that the compiler accepts.
func compile(mutants []mutant, dir, binary string) ([]mutant, error) {
	for {
		overlay, err := writeOverlay(mutants, dir)
		if err != nil {
			return nil, err
		}
		output, err := exec.Command("go", "build", "-overlay", overlay, "-gcflags=./plugins/...=-e", "-o", binary, "./benchmarks/mutants").CombinedOutput()
		if err == nil {
			return mutants, nil
		}
		refused := map[int]bool{}
		for _, match := range mutantInError.FindAllSubmatch(output, -1) {
			id, _ := strconv.Atoi(string(match[1]))
			refused[id] = true
		}
		if len(refused) == 0 {
			return nil, fmt.Errorf("%w\n%s", err, output)
		}
		mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return refused[m.id] })
	}
}

func writeOverlay(mutants []mutant, dir string) (path string, err error) {
	byFile := map[*sourceFile][]mutant{}
	for _, m := range mutants {
		byFile[m.file] = append(byFile[m.file], m)
	}
	replaced := map[string]string{}
	for f, own := range byFile {
		replaced[f.path] = filepath.Join(dir, fmt.Sprint(len(replaced), ".go"))
		err = errors.Join(err, os.WriteFile(replaced[f.path], []byte(f.withMutants(own)), 0o600))
	}
	overlay, _ := json.Marshal(map[string]any{"Replace": replaced})
	path = filepath.Join(dir, "overlay.json")
	return path, errors.Join(err, os.WriteFile(path, overlay, 0o600))
}
