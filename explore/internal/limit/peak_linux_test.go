package limit_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/cmd/cli"
)

// asUpon is set in the environment of a test binary that is to be the command line.
const asUpon = "LIMIT_TEST_AS_UPON"

func TestMain(m *testing.M) {
	if os.Getenv(asUpon) != "" {
		cli.Main(append(algorithms.All(), gluttons()...)...)
	}
	os.Exit(m.Run())
}

// An outcome is how a command ended, and the most memory that it had resident.
type outcome struct {
	Status, Stopped string
	States          int64
	mebibytes       int64
	log             string
}

// upon runs a command in a process of its own, under the given options of ulimit, if any.
func upon(t *testing.T, ulimit, command string) outcome {
	t.Helper()
	script := `exec "$@"`
	if ulimit != "" {
		script = "ulimit " + ulimit + " && " + script
	}
	args := append([]string{"-c", script, "sh", os.Args[0]}, strings.Fields(command+" --json")...)
	cmd := exec.CommandContext(t.Context(), "sh", args...)
	cmd.Env = append(os.Environ(), asUpon+"=1")
	var log bytes.Buffer
	cmd.Stderr = &log
	out, err := cmd.Output()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}

	o := outcome{log: log.String()}
	_ = json.Unmarshal(out, &o) // a command that failed has no status, and its log says why
	o.mebibytes = int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) >> 10
	t.Logf("%d MiB, %s %s, %d states, %v", o.mebibytes, o.Status, o.Stopped, o.States, cmd.ProcessState.UserTime())
	return o
}

// within runs a command with a limit in MiB, and checks that it keeps to that.
func within(t *testing.T, limit int64, command string) outcome {
	t.Helper()
	if raceDetector {
		t.Skip("the race detector takes memory that no limit covers")
	}
	o := upon(t, "", fmt.Sprintf("%s --max-memory %dMiB", command, limit))
	if o.mebibytes > limit+limit/10 {
		t.Errorf("%s took %d MiB under a limit of %d", command, o.mebibytes, limit)
	}
	return o
}

func (o outcome) mustBeFull(t *testing.T) {
	t.Helper()
	if o.Status != "incomplete" || o.Stopped != "memory" {
		t.Errorf("the search is %q and stopped by %q, want it stopped by memory\n%.600s", o.Status, o.Stopped, o.log)
	}
}

func TestACheckKeepsToItsMemory(t *testing.T) {
	within(t, 200, "check timeout-detector -n 16 --workers 2").mustBeFull(t)
}

func TestFuzzStopsWhenARunDoesNotFit(t *testing.T) {
	within(t, 200, "fuzz heavy -n 8 --seed 1 --workers 2").mustBeFull(t)
}

func TestALimitOnDataEndsACheckThatAsksForMore(t *testing.T) {
	if raceDetector {
		t.Skip("the race detector does not start under ulimit")
	}
	upon(t, "-d 250000", "check heavy --max-memory 8GiB --workers 2").mustBeFull(t)
}
