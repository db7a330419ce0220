package explore_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/trace"
)

var splittable = []string{"flooding-uniform-consensus/2011", "hierarchical-consensus", "all-ack-broadcast/lazy-relay", "twophase/first-vote n=5",
	"twophase n=6", "timeout-detector/mute", "traffic-light-consensus/half-quorum", "view-synchrony-consensus/notes"}

// stored returns a result as merge would read it.
func stored(t *testing.T, r *explore.Result) *explore.Result {
	data, _ := json.Marshal(r)
	read, err := explore.ReadShard(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func TestShardsMergeToTheWhole(t *testing.T) {
	for _, line := range splittable {
		sys := system(t, line)
		want := verdicts(check(t, sys, explore.Options{}))
		for _, of := range []int{1, 3, 11} {
			var shards []*explore.Result
			for k := range of {
				shards = append(shards, stored(t, check(t, sys, explore.Options{Shard: explore.Shard{Index: k + 1, Of: of}})))
			}
			merged, err := explore.Merge(shards...)
			if err != nil || verdicts(merged) != want || merged.Revive(sys) != nil {
				t.Fatalf("%s in %d: got %v, %v, want %s", line, of, merged, err, want)
			}
			if partial, _ := explore.Merge(shards[1:]...); of > 1 && strings.Contains(verdicts(partial), "holds") {
				t.Errorf("%s without a shard: %s", line, verdicts(partial))
			}
		}
	}
}

func TestShardsOfDifferentSearchesAreRefused(t *testing.T) {
	shard := func(line string, k int) *explore.Result {
		return check(t, system(t, line), explore.Options{Shard: explore.Shard{Index: k, Of: 2}})
	}
	for want, other := range map[string]*explore.Result{"different searches": shard("hierarchical-consensus crashes=1", 2), "twice": shard("hierarchical-consensus", 1)} {
		if _, err := explore.Merge(shard("hierarchical-consensus", 1), other); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A search whose context has ended does one batch, saves, and stops.
func TestResumingAfterEveryBatch(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for i, line := range splittable {
		sys, o := system(t, line), explore.Unconfirmed(explore.Options{})
		if i%2 == 1 {
			o.Shard = explore.Shard{Index: 2, Of: 3}
		}
		want, resumed := check(t, sys, o), 0
		o.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
		for ; ; resumed++ {
			before, _ := explore.ReadCheckpoint(o.Checkpoint) // there is none at first
			got, err := explore.Check(ended, sys.Algorithm, sys.Settings, o)
			if err != nil {
				t.Fatalf("%s: %v", line, err)
			} else if resumed > 0 && (before.Seconds == 0 || got.Seconds < before.Seconds) {
				t.Fatalf("%s: took %v s in all, and %v s before it was resumed", line, got.Seconds, before.Seconds)
			} else if strings.Contains(strings.Join(got.Notes, " "), "began again") {
				t.Fatalf("%s: the tables were not used: %s", line, got.Notes)
			} else if got.Stopped != "" {
				continue
			}
			if verdicts(got) != verdicts(want) || got.States != want.States || resumed < 3 {
				t.Errorf("%s after %d stops: %s with %d states, want %s with %d", line, resumed, verdicts(got), got.States, verdicts(want), want.States)
			}
			break
		}
		if _, err := os.Stat(o.Checkpoint); err == nil {
			t.Errorf("%s: the checkpoint outlasts its search", line)
		}
	}
}

func TestABadCheckpointIsRefusedAndKept(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	sys, o := system(t, "hierarchical-consensus"), explore.Options{Checkpoint: filepath.Join(t.TempDir(), "checkpoint")}
	if _, err := explore.Check(ended, sys.Algorithm, sys.Settings, o); err != nil {
		t.Fatal(err)
	}
	good, _ := os.ReadFile(o.Checkpoint)
	old, _ := os.ReadFile("testdata/v1.checkpoint")
	flipped := bytes.Clone(good)
	flipped[len(flipped)/2] ^= 1
	for _, c := range []struct {
		line, want string
		data       []byte
	}{
		{"hierarchical-consensus crashes=1", "other settings", good},
		{"hierarchical-consensus", "damaged", flipped},
		{"hierarchical-consensus", "damaged", good[:len(good)-9]},
		{"hierarchical-consensus", "another kind of file", []byte("notes")},
		{"hierarchical-consensus n=2 crashes=0", "other settings", old},
	} {
		if err := os.WriteFile(o.Checkpoint, c.data, 0o666); err != nil {
			t.Fatal(err)
		}
		sys := system(t, c.line)
		_, err := explore.Check(t.Context(), sys.Algorithm, sys.Settings, o)
		if after, _ := os.ReadFile(o.Checkpoint); err == nil || !strings.Contains(err.Error(), c.want) || !bytes.Equal(after, c.data) {
			t.Errorf("got %v, want %q and the file as it was", err, c.want)
		}
	}
}

// These files stand for those that users have stored. Never write them again.
func TestStoredFormatsOpen(t *testing.T) {
	if c, err := explore.ReadCheckpoint("testdata/v1.checkpoint"); err != nil || c.Command != "upon check hierarchical-consensus -n 2" || c.States == 0 {
		t.Errorf("the checkpoint: %+v, %v", c, err)
	}
	sys := system(t, "hierarchical-consensus n=2 spec=uniform-consensus")
	data, _ := os.ReadFile("testdata/v1.shard.json")
	shard, err := explore.ReadShard(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	if r, err := explore.Merge(shard); err != nil || r.Status != explore.Violated || r.Revive(sys) != nil {
		t.Errorf("the shard: %+v, %v", r, err)
	}
}

func TestADamagedShardIsRefused(t *testing.T) {
	data, _ := os.ReadFile("testdata/v1.shard.json")
	for good, bad := range map[string]string{`"validity"`: `""`, `"safety"`: `"Safety"`, `"holds"`: `"fine"`, `"violated"`: `"holds"`} {
		_, err := explore.ReadShard(strings.NewReader(strings.ReplaceAll(string(data), good, bad)))
		if err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("with %s for %s: %v", bad, good, err)
		}
	}
}

func FuzzShard(f *testing.F) {
	data, _ := os.ReadFile("testdata/v1.shard.json")
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if shard, err := explore.ReadShard(bytes.NewReader(data)); err == nil {
			if r, err := explore.Merge(shard); err != nil || r.Text(trace.Style{}) == "" {
				t.Errorf("a shard that was read does not merge: %v", err)
			}
		}
	})
}

func FuzzCheckpoint(f *testing.F) {
	data, _ := os.ReadFile("testdata/v1.checkpoint")
	f.Add(data[:bytes.Index(data, []byte("}\n"))+2])
	f.Fuzz(func(t *testing.T, data []byte) {
		// The right checksum lets the fuzzer past it.
		path := filepath.Join(t.TempDir(), "checkpoint")
		data = binary.BigEndian.AppendUint32(bytes.Clone(data), crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		if c, err := explore.ReadCheckpoint(path); err == nil && c.Version != 1 {
			t.Errorf("version %d was accepted", c.Version)
		}
	})
}
