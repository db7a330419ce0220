package limit

import (
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

// process holds what all searches share, since they have one heap and one collector.
var process shared

type shared struct {
	mu     sync.Mutex
	guards []*Guard

	// imposed is the limit that the guards have given the collector, or 0 if it has
	// the program's own, which is then kept in own.
	imposed, own int64
	// nextTidy is the earliest time at which another search may begin with a collection.
	nextTidy time.Time
}

func (p *shared) join(g *Guard) {
	p.mu.Lock()
	defer p.mu.Unlock()

	// What the heap holds now is not charged to the search, so it must not be the
	// garbage of the last one. But many short searches in a large program are not
	// to spend their time on collections.
	g.start = read()
	alone := len(p.guards) == 0
	if alone && g.start.heap > g.most/64 && time.Now().After(p.nextTidy) {
		began := time.Now()
		debug.FreeOSMemory()
		p.nextTidy = time.Now().Add(min(time.Second, 4*time.Since(began)))
		g.start = read()
	}

	g.space = newSpace()
	p.guards = append(p.guards, g)
}

func (p *shared) add(g *Guard) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.guards = append(p.guards, g)
}

func (p *shared) leave(g *Guard) {
	p.mu.Lock()
	defer p.mu.Unlock()

	p.guards = slices.DeleteFunc(p.guards, func(other *Guard) bool { return other == g })
	if p.imposed != 0 {
		p.pace(read())
	}
}

// wait returns once no collection is under way.
func (p *shared) wait() {
	p.mu.Lock()
	defer p.mu.Unlock()
}

// look stops a search whose memory is full.
func (p *shared) look(g *Guard) {
	p.mu.Lock()
	defer p.mu.Unlock()

	now := read()
	p.pace(now)
	if g.Reason() != "" {
		return
	}
	if g.space.exhausted() || g.inDoubt(now) && g.spent(p.collect(g)) {
		g.Stop(Memory)
	}
	g.paused.Store(false)
}

// collect frees all garbage. It leaves the search paused, for the caller to decide on.
func (p *shared) collect(g *Guard) reading {
	g.paused.Store(true)
	debug.FreeOSMemory()
	g.swept = read()
	return g.swept
}

// pace gives the collector the lowest ceiling of any search, or the program's own limit.
func (p *shared) pace(now reading) {
	ceiling := int64(unlimited)
	for _, g := range p.guards {
		ceiling = min(ceiling, g.ceiling(now))
	}

	// To set a limit stops the world, so a search that is far from its own sets none.
	if len(p.guards) == 0 || p.imposed == 0 && now.resident < ceiling/4 {
		p.impose(0)
		return
	}
	// Below what is alive, a limit would only make the collector run without a break.
	needed := now.alive + now.overhead
	ceiling = max(ceiling, needed+needed/32+2<<20)
	if change := ceiling - p.imposed; max(change, -change) > ceiling/256 {
		p.impose(ceiling)
	}
}

// impose sets the collector's limit, though never above the program's own, which
// comes from GOMEMLIMIT or debug.SetMemoryLimit. A limit of 0 restores that.
func (p *shared) impose(limit int64) {
	if limit == p.imposed {
		return
	}
	current := debug.SetMemoryLimit(-1)
	if p.imposed == 0 || current != min(p.imposed, p.own) {
		p.own = current // the program may also have changed it meanwhile
	}

	p.imposed = limit
	if limit == 0 {
		limit = p.own
	}
	debug.SetMemoryLimit(min(limit, p.own))
}

// room returns how many bytes a search can take in one piece, after a collection if
// there are fewer than it wants. If there are fewer than it needs, it is stopped.
func (p *shared) room(g *Guard, needed, wanted int64) int64 {
	now := read()
	// A search that is winding down may ask again and again.
	futile := g.refusals.Load() > 0 && now.resident-g.swept.resident < g.most/64
	if g.room(now) < wanted && !futile {
		now = p.collect(g)
	}

	room := g.room(now)
	if room < needed {
		g.refusals.Add(1)
		g.Stop(Memory)
	}
	g.paused.Store(false)
	return room
}
