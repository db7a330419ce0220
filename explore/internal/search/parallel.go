package search

import (
	"sync"
	"sync/atomic"
)

// Parallel calls do for each i below n, on at most the given number of workers.
// The caller's goroutine is worker 0.
func Parallel(workers, n int, do func(worker, i int)) {
	var taken atomic.Int64
	work := func(worker int) {
		for {
			i := int(taken.Add(1)) - 1
			if i >= n {
				return
			}
			do(worker, i)
		}
	}

	var others sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}
