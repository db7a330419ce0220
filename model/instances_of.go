package model

import "github.com/uponcheck/upon/model/internal/stack"

// InstancesOf lets a variant reach the instances that its listing has declared with
// [UseInstances]. For each instance, connect runs after the listing's own, and can
// change its handlers with Instead, Also, Only and SuchThat. It may be nil.
func InstancesOf[K, P any](m *Module, name string, connect func(key K, port P)) Instances[K, P] {
	var zero K
	family := m.inner.Family(name, stack.ShapeOf[P](), zero)
	if connect != nil {
		family.Reconnect(func(key any, v *stack.View) { connect(as[K](key), stack.Typed[P](v)) })
	}
	return Instances[K, P]{family}
}
