package scaffold

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/pdbench/pdbench/internal/author/sdk"
)

const sdkModule = "github.com/pdbench/pdbench"

// neededModules are those that the Go SDK imports, directly or not, on any system. A test holds the list to `go list`.
var neededModules = []string{
	"github.com/fatih/color",
	"github.com/golang/protobuf",
	"github.com/hashicorp/go-hclog",
	"github.com/hashicorp/go-plugin",
	"github.com/hashicorp/yamux",
	"github.com/mattn/go-colorable",
	"github.com/mattn/go-isatty",
	"github.com/oklog/run",
	"golang.org/x/net",
	"golang.org/x/sys",
	"golang.org/x/text",
	"gonum.org/v1/gonum",
	"google.golang.org/genproto/googleapis/rpc",
	"google.golang.org/grpc",
	"google.golang.org/protobuf",
	"pgregory.net/rapid",
}

// needs is the part of pdbench's go.mod that a plugin needs, and its go.sum.
type needs struct {
	goVersion string
	modules   []module.Version
	sums      []byte
}

func readNeeds() (needs, error) {
	text, errMod := fs.ReadFile(sdk.Source, "go.mod")
	sums, errSum := fs.ReadFile(sdk.Source, "go.sum")
	own, err := modfile.Parse("go.mod", text, nil)
	if err := errors.Join(errMod, errSum, err); err != nil {
		return needs{}, err
	}
	n := needs{goVersion: own.Go.Version, sums: sums}
	for _, r := range own.Require {
		if slices.Contains(neededModules, r.Mod.Path) {
			n.modules = append(n.modules, r.Mod)
		}
	}
	module.Sort(n.modules)
	return n, nil
}

// sdkModule returns the go.mod of the SDK's copy.
func (n needs) sdkModule() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "module %s\n\ngo %s\n\nrequire (\n", sdkModule, n.goVersion)
	for _, m := range n.modules {
		fmt.Fprintf(&out, "\t%s %s\n", m.Path, m.Version)
	}
	out.WriteString(")\n")
	return out.Bytes()
}
