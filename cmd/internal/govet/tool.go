package govet

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// linked says that this program answers go vet.
var linked bool

// Serve makes this program a tool for go vet. If go vet has started it, Serve calls
// tool, which must exit.
func Serve(tool func()) {
	linked = true

	// go vet asks for a tool's version and its flags, and then names a file that describes a package.
	args := os.Args[1:]
	if len(args) == 0 {
		return
	}
	last := args[len(args)-1]
	if len(args) == 1 && (last == "-V=full" || last == "-flags") {
		tool()
	}
	if filepath.Base(last) == "vet.cfg" && (len(args) == 1 || strings.HasPrefix(args[0], "-")) {
		err := askForFindings(last)
		if err != nil {
			log.Fatal(err)
		}
		tool()
	}
}

// Linked reports whether [Serve] was called.
func Linked() bool { return linked }

// askForFindings edits the description of a package so that its findings are
// printed even if go vet wants only its facts. Go 1.26 caches both kinds of answer
// under one key, so a package that was once vetted as an import would pass from then on.
func askForFindings(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var config map[string]any
	err = json.Unmarshal(text, &config)
	if err != nil {
		return err
	}

	config["VetxOnly"] = false
	text, err = json.Marshal(config)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o666)
}
