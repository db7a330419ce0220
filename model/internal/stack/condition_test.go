package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
)

func TestAConditionFiresForAsLongAsItsGuardIsTrue(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		left := model.State(m, 0)
		up.Ask.Upon(func(string) { *left = 2 })
		m.When("some left", func() bool { return *left > 0 }, func() {
			*left--
			up.Tell.Trigger("fired")
		})
	})

	p.canFire()
	p.take(ask(""))
	for range 2 {
		p.take(p.canFire("when some left")[0], "fired")
	}
	p.canFire()
}

func TestOnceFiresEachTimeThatItsGuardBecomesTrue(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		on := model.State(m, false)
		below := model.Use[service](m, "below", echo)
		below.Tell.Upon(func(string) { *on = true })
		up.Ask.Upon(func(text string) {
			*on = text == "on"
			if text == "blink" {
				below.Ask.Trigger("")
			}
		})
		m.Once("on", func() bool { return *on }, func() {})
	})

	p.take(ask("on"))
	p.take(p.canFire("when on")[0])
	p.canFire()

	p.take(ask("on")) // it has been true all along
	p.canFire()

	p.take(ask("off"))
	p.take(ask("on"))
	p.take(p.canFire("when on")[0])

	p.take(ask("blink")) // false after one handler, and true after the next
	p.canFire("when on")
}

func TestWhenSomeOffersEveryMemberThatFits(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		numbers := model.State(m, model.SetOf(1, 2, 3))
		up.Ask.Upon(func(string) { numbers.Add(5) })
		model.WhenSome(m, "odd", numbers, func(n int) bool { return n > 2 && n%2 == 1 }, func(n int) { numbers.Remove(n) })
	})
	if p.core.Started() {
		t.Fatal("a process whose condition is enabled at first needs a step to start")
	}

	p.take(start)
	p.take(ask(""))
	p.take(p.canFire("when odd 3", "when odd 5")[1])
	p.canFire("when odd 3")
}
