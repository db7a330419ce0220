// Package deep is two imports away from the listings.
package deep

import "math/rand/v2"

var calls int

func Count() int {
	calls++
	return calls
}

func Coin() bool { return rand.IntN(2) == 0 }
