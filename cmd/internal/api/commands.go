package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// commandLineNames builds the upon in dir, and asks it for all that a user can type by name.
func commandLineNames(dir string) ([]string, error) {
	temporary, err := os.MkdirTemp("", "upon-api")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(temporary)

	upon := filepath.Join(temporary, "upon.exe")
	if _, err := output("go", "-C", dir, "build", "-buildvcs=false", "-o", upon, "./cmd/upon"); err != nil {
		return nil, err
	}

	names, err := commandsAndFlags(upon)
	if err != nil {
		return nil, err
	}
	for kind, command := range map[string]string{"entry": "list", "exercise": "exercises", "erratum": "errata --list"} {
		listed, err := list(upon, kind, command)
		if err != nil {
			return nil, err
		}
		names = append(names, listed...)
	}
	return names, nil
}

// commandsAndFlags has a line for each command, and for each of its flags.
func commandsAndFlags(upon string) (names []string, _ error) {
	commands, err := completions(upon, "")
	if err != nil {
		return nil, err
	}

	// The empty command stands for upon itself.
	for _, command := range append(commands, "") {
		flags, err := completions(upon, append(strings.Fields(command), "-")...)
		if err != nil {
			return nil, err
		}

		prefix := strings.TrimSpace("command upon " + command)
		names = append(names, prefix)
		for _, flag := range flags {
			names = append(names, prefix+" "+flag)
		}
	}
	return names, nil
}

// completions returns what a shell would offer for the last of the words.
func completions(upon string, words ...string) ([]string, error) {
	text, err := output(upon, append([]string{"__completeNoDesc"}, words...)...)
	if err != nil {
		return nil, err
	}
	offers := lines(string(text))
	return offers[:len(offers)-1], nil // the last line is a directive for the shell
}

// list has a line for each item that a command lists.
func list(upon, kind, command string) (names []string, _ error) {
	text, err := output(upon, append(strings.Fields(command), "--json")...)
	if err != nil {
		return nil, err
	}
	var items []struct{ ID, Name string }
	if err := json.Unmarshal(text, &items); err != nil {
		return nil, fmt.Errorf("upon %s --json: %w", command, err)
	}

	for _, item := range items {
		names = append(names, kind+" "+cmp.Or(item.ID, item.Name))
	}
	return names, nil
}

func output(program string, args ...string) ([]byte, error) {
	var complaints strings.Builder
	command := exec.Command(program, args...)
	command.Stderr = &complaints

	text, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", command, err, &complaints)
	}
	return text, nil
}
