package audit

import (
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// repeats is how often a call is made again in the end. Go visits the two entries of
	// a small map in the less likely order one time in eight, so that order is missed
	// with a chance of (7/8)^200, which is below one in 10^11.
	repeats = 200

	// Repeats take at most a share of the time of a search, or the least allowance if
	// that is more. Two thirds of the share may go into those that are made at once.
	leastAllowance = 25 * time.Millisecond
	share          = 0.03

	// certainHistories is how many calls meet the roomy and the live twin, whatever that costs.
	certainHistories = 100

	keptWhole = 32      // of a stratum, the first so many calls are kept, and then ever fewer
	maxBytes  = 6 << 20 // of all records
)

// A Log holds a sample of the calls of one search. Many hosts can use it at a time.
type Log struct {
	began     time.Time
	spent     atomic.Int64 // nanoseconds
	bytes     atomic.Int64
	abandoned atomic.Bool

	mu     sync.Mutex
	strata []*stratum
	byKey  map[stratumKey]*stratum
	code   map[codeKey]uint64 // a mask of the handlers that have run
	firsts []*record          // the first call of each handler, and those that have failed
}

// A stratum is the sample of one kind of call by one process. Time is shared evenly
// among strata, so that a rare way through a handler gets as much as a common one.
type stratum struct {
	offered int
	records []*record
}

type stratumKey struct {
	owner string
	kind
}

type codeKey struct {
	call reflect.Type
	maps bool
}

// NewLog returns the log of a search that begins now.
func NewLog() *Log {
	return &Log{began: time.Now(), byKey: map[stratumKey]*stratum{}, code: map[codeKey]uint64{}}
}

func (l *Log) allowance() time.Duration {
	return max(leastAllowance, time.Duration(share*float64(time.Since(l.began))))
}

func (l *Log) affords() bool { return time.Duration(l.spent.Load()) < l.allowance()*2/3 }

func (l *Log) spend(since time.Time) { l.spent.Add(int64(time.Since(since))) }

// hasRoom reports whether hosts may chart more. They leave half of the room to the strata.
func (l *Log) hasRoom() bool { return l.bytes.Load() < maxBytes/2 }

func (l *Log) hold(r *record) { l.bytes.Add(int64(r.bytes)) }

// offer keeps a call if it adds to the sample.
func (l *Log) offer(owner string, k kind, r *record) {
	l.mu.Lock()
	defer l.mu.Unlock()

	const mostFirsts = 1000
	code := codeKey{call: k.call, maps: k.maps}
	isFirst := k.code&^l.code[code] != 0
	l.code[code] |= k.code
	if isFirst || r.failure != nil && len(l.firsts) < mostFirsts {
		l.firsts = append(l.firsts, r)
	}

	if l.bytes.Load() > maxBytes {
		return
	}
	key := stratumKey{owner: owner, kind: k}
	s := l.byKey[key]
	if s == nil {
		s = new(stratum)
		l.byKey[key] = s
		l.strata = append(l.strata, s)
	}
	s.offered++
	if s.offered <= keptWhole || bits.OnesCount(uint(s.offered)) == 1 {
		s.records = append(s.records, r)
		l.hold(r)
	}
}

// Confirm repeats the sampled calls, and returns an error if one gives another result.
// A call for which matters returns false is passed over. No host may be in use meanwhile.
//
// The first call of each handler gets all its repeats. The others share the time that is left.
func (l *Log) Confirm(matters func(call any) bool) error {
	began := time.Now()
	allowance := l.allowance()
	left := max(allowance/3, allowance-time.Duration(l.spent.Load()))

	firsts := slices.DeleteFunc(l.firsts, func(r *record) bool { return !matters(r.call) })
	for _, r := range firsts {
		if r.failure != nil {
			return r.failure
		}
	}
	strata := l.mattering(matters)
	l.firsts, l.strata = nil, nil
	clear(l.byKey)

	if err := tryOtherTwins(slices.Concat(firsts, interleaved(strata)), began.Add(left/3)); err != nil {
		return err
	}
	for range repeats {
		if err := repeatAll(firsts); err != nil {
			return err
		}
	}
	return repeatUntil(strata, began.Add(left))
}

// mattering returns the records of each stratum that matter, and no empty list.
func (l *Log) mattering(matters func(call any) bool) (strata [][]*record) {
	for _, s := range l.strata {
		records := slices.DeleteFunc(s.records, func(r *record) bool { return !matters(r.call) })
		if len(records) > 0 {
			strata = append(strata, records)
		}
	}
	return strata
}

// interleaved lists one record of each stratum, then another of each, and so on. The
// later records of a stratum have longer histories, so it takes from both ends in turn.
func interleaved(strata [][]*record) (all []*record) {
	for turn, more := 0, true; more; turn++ {
		more = false
		for _, records := range strata {
			if turn >= len(records) {
				continue
			}
			i := turn / 2
			if turn%2 == 0 {
				i = len(records) - 1 - i
			}
			all = append(all, records[i])
			more = true
		}
	}
	return all
}

func tryOtherTwins(records []*record, deadline time.Time) error {
	for i, r := range records {
		if i >= certainHistories && time.Now().After(deadline) {
			break
		}
		if err := r.widen(); err != nil {
			return err
		}
		if r.before == nil {
			continue
		}
		if err := r.relive(r.history()); err != nil {
			return err
		}
	}
	return nil
}

// repeatAll repeats each call, and then evaluates the guards or properties in the
// state that it leads to: those may be the only readers of what it has hidden.
func repeatAll(records []*record) error {
	for _, r := range records {
		if err := r.repeat(); err != nil {
			return err
		}
		if r.after == nil || r.after.reader == nil {
			continue
		}
		if err := r.after.reader.repeat(); err != nil {
			return err
		}
	}
	return nil
}

// repeatUntil repeats one call of each stratum in every round, until all have had their
// repeats or the time is up.
func repeatUntil(strata [][]*record, deadline time.Time) error {
	// The order varies, since what one handler hides may matter to another only for a moment.
	order := rand.New(rand.NewPCG(0, 0))
	for round := 0; len(strata) > 0; round++ {
		order.Shuffle(len(strata), func(i, k int) { strata[i], strata[k] = strata[k], strata[i] })
		for _, records := range strata {
			if time.Now().After(deadline) {
				return nil
			}
			if err := repeatAll(records[round%len(records):][:1]); err != nil {
				return err
			}
		}
		strata = slices.DeleteFunc(strata, func(records []*record) bool { return round+1 >= repeats*len(records) })
	}
	return nil
}
