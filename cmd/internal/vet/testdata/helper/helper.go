// Package helper knows nothing of upon, so it has no findings of its own.
package helper

import (
	"time"

	"github.com/uponcheck/upon/cmd/internal/vet/testdata/helper/deep"
)

var Now = time.Now

func NextID() int { return deep.Count() }

func Flip() bool { return deep.Coin() }

func Any[K comparable, V any](m map[K]V) (k K) {
	for k = range m {
		break
	}
	return k
}

type Counter struct{ n *int }

func NewCounter() Counter { return Counter{new(int)} }

func (c Counter) Add() { *c.n++ }

var hits int

func Hit() {
	hits++ //upon:ignore it is only printed
}
