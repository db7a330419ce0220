//go:build verify

package main

import (
	"path/filepath"
	"testing"
)

// try runs a check and a new module's tests with an installed upon, which must find its own source.
func try(t *testing.T, upon, version string) {
	dir := t.TempDir()
	expect(t, run(t, dir, upon, "--version"), version)
	expect(t, fails(t, dir, upon, "check", "flooding-uniform-consensus/2011"), "2 crashes, 23 steps")
	run(t, dir, upon, "new", "mine")
	run(t, filepath.Join(dir, "mine"), "go", "test", "./...")
}

func TestInstallFromAnArchive(t *testing.T) {
	dir := t.TempDir()
	run(t, "../..", "make", "dist", "DIST="+dir, "VERSION=v9.9.9", "RELEASE=release")
	run(t, dir, "tar", "xzf", "release.tar.gz")
	try(t, filepath.Join(dir, "release/bin/upon"), "upon v9.9.9")
}

func TestInstallFromGit(t *testing.T) {
	dir := t.TempDir()
	checkout, _ := filepath.Abs("../..")
	run(t, dir, "git", "clone", "file://"+checkout, "upon")
	// The version comes from Go's stamp, which GOFLAGS may have switched off.
	run(t, filepath.Join(dir, "upon"), "env", "GOBIN="+dir+"/bin", "go", "install", "-buildvcs=true", "./cmd/upon")
	try(t, filepath.Join(dir, "bin/upon"), "upon v0.")
}

func TestCrossCompiles(t *testing.T) {
	for _, system := range []string{"darwin", "windows"} {
		run(t, ".", "env", "GOOS="+system, "go", "build", "-o", filepath.Join(t.TempDir(), "upon"), ".")
	}
}
