package words

import (
	"strings"
	"testing"
)

func TestTexts(t *testing.T) {
	for _, c := range [][2]string{
		{Count(1, "crash", "crashes"), "1 crash"},
		{Count(0, "crash", "crashes"), "0 crashes"},
		{AtMost(0, "crash", "crashes"), "no crashes"},
		{AtMost(2, "crash", "crashes"), "at most 2 crashes"},
		{Thousands(1234567), "1,234,567"},
		{Thousands(-123), "-123"},
		{Either([]string{"a"}), "a"},
		{Either([]string{"a", "b", "c"}), "a, b or c"},
		{Shell("--use", "rb/beb=x", "", "a b", "it's", "a\n'b"), `--use rb/beb=x '' 'a b' 'it'\''s' $'a\n\'b'`},
	} {
		if got, want := c[0], c[1]; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestUnknownSuggestsTheNearestNames(t *testing.T) {
	known := []string{"flooding/broken", "flooding-consensus", "paxos"}
	for name, want := range map[string]string{
		"Paxso": "did you mean paxos?",
		"flood": "did you mean flooding-consensus or flooding/broken?",
		"raft":  "choose flooding/broken, flooding-consensus or paxos",
	} {
		if err := Unknown("entry", name, known); !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}
