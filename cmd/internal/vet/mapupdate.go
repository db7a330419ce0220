package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// An updateKind is a way to change a variable that gives one result in every order,
// so long as the loop changes that variable in no other way.
type updateKind uint8

const (
	assigning  updateKind = iota // the same value in every round
	counting                     // ++
	adding                       // += and -=
	combining                    // another commutative operator, max or min
	inserting                    // into a set
	removing                     // from a set or a map
	byKey                        // of the entry that belongs to the round's key
	collecting                   // append, to a list that is then sorted
)

type update struct {
	target ast.Expr
	kind   updateKind
	how    string // the value assigned, or the operator
}

func (l *mapLoop) assignment(s *ast.AssignStmt) bool {
	if !slices.ContainsFunc(s.Lhs, func(e ast.Expr) bool { return !l.isLocal(e, l.loop) }) {
		return l.read(s.Rhs...)
	}
	if len(s.Lhs) != len(s.Rhs) {
		return false
	}

	for i, target := range s.Lhs {
		if !l.assign(target, s.Tok, s.Rhs[i]) {
			return false
		}
	}
	return true
}

var compound = map[token.Token]token.Token{
	token.ADD_ASSIGN: token.ADD, token.SUB_ASSIGN: token.SUB, token.MUL_ASSIGN: token.MUL,
	token.OR_ASSIGN: token.OR, token.AND_ASSIGN: token.AND, token.XOR_ASSIGN: token.XOR, token.AND_NOT_ASSIGN: token.AND_NOT,
}

func (l *mapLoop) assign(target ast.Expr, assign token.Token, value ast.Expr) bool {
	if l.isLocal(target, l.loop) || l.ownEntry(target) != nil {
		return l.read(value) && l.change(update{target: target})
	}
	if assign != token.ASSIGN {
		return l.accumulate(target, compound[assign], value)
	}

	if slot, ok := target.(*ast.IndexExpr); ok && l.isNextSlot(slot) && l.sortedNext(l.cursor, slot.X) {
		return l.read(value) && l.change(update{target: slot.X, kind: collecting})
	}

	switch value := ast.Unparen(value).(type) {
	case *ast.BinaryExpr:
		if same(value.X, target) {
			return l.accumulate(target, value.Op, value.Y)
		}
	case *ast.CallExpr:
		name := l.callee(value)
		others := slices.DeleteFunc(slices.Clone(value.Args), func(e ast.Expr) bool { return same(e, target) })
		if (name == "max" || name == "min") && len(others) < len(value.Args) {
			return l.read(others...) && l.change(update{target: target, kind: combining, how: name})
		}
		if name == "append" && same(value.Args[0], target) {
			return l.read(others...) && l.sortedNext(l.cursor, target) && l.change(update{target: target, kind: collecting})
		}
	}
	return !l.varies(value) && l.read(value) && l.change(update{target: target, kind: assigning, how: types.ExprString(value)})
}

// isNextSlot reports whether the block that assigns to slot also steps its index,
// as in "keys[i] = k; i++".
func (l *mapLoop) isNextSlot(slot *ast.IndexExpr) bool {
	at, _ := l.cursor.FindNode(slot)
	block, ok := at.Parent().Parent().Node().(*ast.BlockStmt)
	return ok && slices.ContainsFunc(block.List, func(statement ast.Stmt) bool {
		step, ok := statement.(*ast.IncDecStmt)
		return ok && same(step.X, slot.Index)
	})
}

func (l *mapLoop) accumulate(target ast.Expr, operator token.Token, value ast.Expr) bool {
	// Strings do not commute, and sums of floats round differently.
	basic, ok := l.info.TypeOf(target).Underlying().(*types.Basic)
	if !ok || basic.Info()&(types.IsInteger|types.IsBoolean) == 0 || !l.read(value) {
		return false
	}

	switch operator {
	case token.ADD, token.SUB:
		return l.change(update{target: target, kind: adding})
	case token.MUL, token.OR, token.AND, token.XOR, token.AND_NOT, token.LOR, token.LAND:
		return l.change(update{target: target, kind: combining, how: operator.String()})
	}
	return false
}

// ownEntry returns what holds target, if target is in the entry of the round's key
// or is reached through the round's value.
func (l *mapLoop) ownEntry(target ast.Expr) (holder ast.Expr) {
	switch e := ast.Unparen(target).(type) {
	case *ast.Ident:
		if l.loop.Value != nil && same(e, l.loop.Value) {
			return l.loop.X
		}
	case *ast.SelectorExpr:
		return l.ownEntry(e.X)
	case *ast.StarExpr:
		return l.ownEntry(e.X)
	case *ast.IndexExpr:
		if l.isKey(e.Index) {
			return e.X
		}
		return l.ownEntry(e.X)
	}
	return nil
}

// change notes an update, and reports whether its target is found without effects.
func (l *mapLoop) change(u update) bool {
	if l.isLocal(u.target, l.loop) {
		return true
	}
	if holder := l.ownEntry(u.target); holder != nil {
		l.updates = append(l.updates, update{target: holder, kind: byKey})
		return l.pure(u.target)
	}

	// Which element is meant is not known, so the update counts for them all.
	if element, ok := ast.Unparen(u.target).(*ast.IndexExpr); ok {
		u.target = element.X
		if u.kind == assigning {
			u.kind = inserting
		}
		return l.read(element.Index) && l.change(u)
	}
	l.updates = append(l.updates, u)
	return l.pure(u.target)
}

var (
	inserts = anyOf(`\(\*`+modelPath+`\.Set\[\w+\]\)\.(Add|AddAll)`, modelPath+`\.AddTo`)
	removes = anyOf(`\(\*`+modelPath+`\.(Set|Map)\[.*\]\)\.(Remove|Delete)`, `delete`)
	puts    = anyOf(`\(\*` + modelPath + `\.Map\[.*\]\)\.Put`)
	prints  = anyOf(`(fmt|log)\.Print\w*`, `print(ln)?`)
	offers  = anyOf(`\(` + modelPath + `\..*\)\.Offer`)
)

func (l *mapLoop) callStatement(call *ast.CallExpr) bool {
	name := l.callee(call)
	if makesError.MatchString(name) || prints.MatchString(name) || offers.MatchString(name) {
		return l.read(call.Args...) // the adversary picks among offers, in whatever order they come
	}
	if !inserts.MatchString(name) && !removes.MatchString(name) && !puts.MatchString(name) {
		return false
	}

	target, args := call.Args[0], call.Args[1:]
	if method, ok := call.Fun.(*ast.SelectorExpr); ok && l.info.Selections[method] != nil {
		target, args = method.X, call.Args
	}
	if len(args) == 0 { // the arguments are the results of one call
		return false
	}
	if address, ok := target.(*ast.UnaryExpr); ok {
		target = address.X
	}

	u := update{target: target}
	switch {
	case l.isKey(args[0]):
		u.kind = byKey
	case inserts.MatchString(name):
		u.kind = inserting
	case removes.MatchString(name):
		u.kind = removing
	default:
		return false
	}
	return l.read(args...) && l.change(u)
}
