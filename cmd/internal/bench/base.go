package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/uponcheck/upon/explore"
)

// A gain is how many times less of each the tree takes than the base.
type gain struct{ cpu, memory float64 }

func (g gain) String() string {
	return fmt.Sprintf("%.2f times less CPU, %.2f times less memory", g.cpu, g.memory)
}

// geometricMean takes at least one gain.
func geometricMean(gains []gain) gain {
	mean := gain{cpu: 1, memory: 1}
	for _, g := range gains {
		mean.cpu *= math.Pow(g.cpu, 1/float64(len(gains)))
		mean.memory *= math.Pow(g.memory, 1/float64(len(gains)))
	}
	return mean
}

// useBase takes the path of a program, or a commit of the repository in a folder, which it builds.
func (b *bench) useBase(base, repository string) error {
	info, err := os.Stat(base)
	if err == nil && !info.IsDir() {
		// A bare name would be looked for on the PATH.
		b.base, err = filepath.Abs(base)
		if err == nil {
			_, err = output("", b.base, "--help")
		}
		if err != nil {
			return fmt.Errorf("BASE %q is a file, but not a program that runs: %w", base, err)
		}
		return nil
	}

	commit, err := output(repository, "git", "rev-parse", "--verify", "--end-of-options", base+"^{commit}")
	if err != nil {
		if program, missing := exec.LookPath(base); missing == nil {
			return b.useBase(program, repository)
		}
		return fmt.Errorf("BASE %q is neither the path of a program nor a commit of this repository: %w", base, err)
	}

	if err := b.buildBase(commit, repository); err != nil {
		return fmt.Errorf("cannot build BASE %q: %w", base, err)
	}
	return nil
}

// buildBase unpacks a commit into the temporary folder, and builds its upon.
func (b *bench) buildBase(commit, repository string) error {
	archive := filepath.Join(b.dir, "base.tar")
	b.baseSource = filepath.Join(b.dir, "base-source")
	b.base = filepath.Join(b.dir, "base-upon")
	if err := os.Mkdir(b.baseSource, 0o777); err != nil {
		return err
	}

	if _, err := output(repository, "git", "archive", "--output", archive, commit); err != nil {
		return err
	}
	if _, err := output(b.baseSource, "tar", "-xf", archive); err != nil {
		return err
	}

	_, err := output(b.baseSource, "go", "build", "-o", b.base, "./cmd/upon")
	return err
}

// output runs a command in a folder, and returns what it prints.
func output(dir, program string, arguments ...string) (string, error) {
	cmd := exec.Command(program, arguments...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s: %w: %s", program, err, bytes.TrimSpace(failed.Stderr))
	}
	return strings.TrimSpace(string(out)), err
}

// againstBase returns the row that compares a check with the base's.
func againstBase(check string) func(*bench) {
	return func(b *bench) { b.compare(b.base, b.upon, check) }
}

// outsiderAgainstBase is againstBase for an outside program, which it builds with each side.
func outsiderAgainstBase(name, check string) func(*bench) {
	return func(b *bench) {
		source := filepath.Join(outsiders, name)
		if _, err := os.Stat(source); err != nil {
			fmt.Printf("  %s: passed over, since %s is absent\n", check, source)
			return
		}
		if b.baseSource == "" {
			fmt.Printf("  %s: passed over, since it is built from source, and BASE is no commit\n", check)
			return
		}

		base, err := b.baseOutsider(name)
		if err != nil {
			fmt.Printf("  %s: passed over, since it does not build with the base: %v\n", check, err)
			return
		}
		b.compare(base, b.outsider(name), check)
	}
}

// baseOutsider builds a copy of an outside program with the base's source, and returns its path.
func (b *bench) baseOutsider(name string) (string, error) {
	dir := filepath.Join(b.dir, "base-"+name)
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(outsiders, name))); err != nil {
		return "", err
	}
	if _, err := output(dir, "go", "mod", "edit", "-replace", "github.com/uponcheck/upon="+b.baseSource); err != nil {
		return "", err
	}

	// The base may need other releases of its dependencies.
	program := filepath.Join(dir, name)
	_, err := output(dir, "go", "build", "-mod=mod", "-o", program, ".")
	return program, err
}

// compare alternates two programs on a check, with one worker.
func (b *bench) compare(baseProgram, treeProgram, check string) {
	side := func(program string) func() sample {
		return func() sample { return measure(program, "check "+check+" --workers 1") }
	}
	samples := b.alternate(side(baseProgram), side(treeProgram))
	base := samples[0]
	tree := samples[1]
	fmt.Printf("  %s\n    base (%s): %v\n    tree (%s): %v\n", check, base.Status, base, tree.Status, tree)

	g, err := gainOf(base, tree)
	if err != nil {
		fmt.Printf("    no ratio: %v\n", err)
		return
	}
	b.gains = append(b.gains, g)
	fmt.Printf("    %v\n", g)
}

// gainOf fails unless both sides have done the same work.
func gainOf(base, tree sample) (gain, error) {
	if base.Status == explore.Incomplete || tree.Status == explore.Incomplete {
		return gain{}, errors.New("a check has not finished")
	}
	if base.Status != tree.Status {
		return gain{}, errors.New("the verdicts differ")
	}
	return gain{cpu: base.cpu / tree.cpu, memory: base.memory / tree.memory}, nil
}
