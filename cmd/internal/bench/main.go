// Command bench measures upon beside SPIN or an earlier upon, and prints the figures that the
// performance page has. Its argument is a regular expression that picks rows. With
// none it measures all but those named "long-", which take up to half an hour each,
// or more if a search misses its bug. The rows named "base-" need -base, and with that and
// no argument only they are measured. It must be run from the root of the project.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"
)

func main() {
	log.SetFlags(0)
	b := new(bench)
	flag.StringVar(&b.upon, "upon", "bin/upon", "the program to measure")
	flag.IntVar(&b.rounds, "rounds", 3, "how often to alternate the two sides of a ratio")
	flag.IntVar(&b.seeds, "seeds", 20, "how many seeds search for each deep bug")
	base := flag.String("base", "", "a commit, or the path of another upon, for the rows base- and long-deep-catalogue to compare with")
	flag.TextVar(&b.entries, "entries", regexp.MustCompile(""), "a regular expression that picks the entries of overhead and long-deep-catalogue")
	flag.Parse()

	if err := b.measureRows(flag.Arg(0), *base); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) measureRows(pattern, base string) error {
	if b.seeds < 1 || b.rounds < 1 {
		return fmt.Errorf("-seeds is %d and -rounds is %d, but each must be at least 1", b.seeds, b.rounds)
	}
	picked, err := pick(pattern, base != "")
	if err != nil {
		return err
	}

	b.dir, err = os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)

	if base != "" {
		if err := b.useBase(base, "."); err != nil {
			return err
		}
	}

	for _, r := range picked {
		fmt.Println(r.name)
		r.measure(b)
	}
	if len(b.gains) > 0 {
		fmt.Printf("the geometric mean of %d against %s: %v\n", len(b.gains), base, geometricMean(b.gains))
	}
	return nil
}

// pick returns the rows that a pattern asks for, or the usual ones if it is empty.
func pick(pattern string, hasBase bool) (picked []row, _ error) {
	names, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}

	lacksBase := false
	for _, r := range rows {
		needsBase := strings.HasPrefix(r.name, "base-")
		usual := needsBase == hasBase && !strings.HasPrefix(r.name, "long-")
		switch {
		case !names.MatchString(r.name), pattern == "" && !usual:
		case needsBase && !hasBase:
			lacksBase = true
		default:
			picked = append(picked, r)
		}
	}

	if len(picked) == 0 && lacksBase {
		return nil, errors.New("those rows need BASE: a commit, or the path of another upon")
	}
	if len(picked) == 0 {
		return nil, fmt.Errorf("no row matches %q", pattern)
	}
	return picked, nil
}
