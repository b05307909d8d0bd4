// Package program finds and starts executables alike on every system. Windows wants an extension, and does not read a script's #! line.
package program

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// isWindows is a variable so that any system can test both rules.
var isWindows = runtime.GOOS == "windows"

// extensions are those that Windows runs by itself, in the order in which it tries them.
var extensions = []string{".exe", ".bat", ".cmd"}

func hasExtension(file string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(file)))
}

// Stem returns the path as a user would type it.
func Stem(file string) string {
	if isWindows && hasExtension(file) || strings.EqualFold(filepath.Ext(file), ".exe") {
		return strings.TrimSuffix(file, filepath.Ext(file))
	}
	return file
}

// Locate returns the file that a typed path means: on Windows that with an executable's extension, if there is one.
func Locate(typed string) string {
	if !isWindows || hasExtension(typed) {
		return typed
	}
	for _, extension := range extensions {
		if info, err := os.Stat(typed + extension); err == nil && !info.IsDir() {
			return typed + extension
		}
	}
	return typed
}

// CanRun reports whether a file is a program.
func CanRun(file string) bool {
	if isWindows {
		info, err := os.Stat(file)
		return err == nil && !info.IsDir() && (hasExtension(file) || IsScript(file))
	}
	_, err := exec.LookPath(file)
	return err == nil
}

// IsScript reports whether an interpreter runs the file.
func IsScript(file string) bool {
	_, found := firstLine(file)
	return found || isWindows && hasExtension(file) && !strings.EqualFold(filepath.Ext(file), ".exe")
}

// firstLine returns what follows #! at the start of a file.
func firstLine(file string) (line string, found bool) {
	f, err := os.Open(file)
	if err != nil {
		return "", false
	}
	defer f.Close()
	line, _ = bufio.NewReader(io.LimitReader(f, 4096)).ReadString('\n')
	line, found = strings.CutPrefix(line, "#!")
	return strings.TrimSpace(line), found
}

// Command is exec.Command, which on Windows also starts a script by its #! line.
func Command(file string, args ...string) *exec.Cmd {
	if isWindows && !hasExtension(file) {
		if line, found := firstLine(file); found && line != "" {
			words := interpreter(line)
			return exec.Command(words[0], slices.Concat(words[1:], []string{file}, args)...)
		}
	}
	return exec.Command(file, args...)
}

// interpreter returns the command for a #! line. A path from another system stands for its last name, on PATH.
func interpreter(line string) []string {
	if whole := strings.Trim(line, `"`); filepath.IsAbs(whole) && CanRun(Locate(whole)) { // which may hold spaces
		return []string{Locate(whole)}
	}
	words := strings.Fields(line)
	if path.Base(words[0]) == "env" && len(words) > 1 {
		words = words[1:]
	}
	if strings.HasPrefix(words[0], "/") {
		words[0] = path.Base(words[0])
	}
	if words[0] == "python3" {
		words[0] = Pythons()[0]
	}
	return words
}

// Pythons lists the names under which this system may have Python 3, the likeliest first.
func Pythons() []string {
	if !isWindows {
		// A version manager's often hides the system's, which has the distribution's packages.
		return []string{"python3", "/usr/bin/python3"}
	}
	// There python3 is often only a link to the shop, and python.org's installer puts only py on PATH.
	var found []string
	for _, name := range []string{"python", "py", "python3"} {
		if _, err := exec.LookPath(name); err == nil {
			found = append(found, name)
		}
	}
	if found == nil {
		return []string{"python"}
	}
	return found
}
