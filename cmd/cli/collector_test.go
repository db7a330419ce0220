package cli

import "testing"

func TestGarbageFollowsWhatIsScanned(t *testing.T) {
	const mib = 1 << 20
	for _, test := range []struct {
		live, scanned uint64
		want          int
	}{
		{live: 0, scanned: 0, want: mostGarbage},
		{live: 1000 * mib, scanned: 1000 * mib, want: mostGarbage},
		{live: 1000 * mib, scanned: 484 * mib, want: 100},
		{live: 1000 * mib, scanned: 0, want: leastGarbage},
	} {
		if got := garbagePercent(test.live, test.scanned); got != test.want {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}
