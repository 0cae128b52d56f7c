// Strain uses the parts of Go's runtime that read what tools/shrink rewrites: stack maps, frame
// sizes and the places where a goroutine resumes. It prints the same however it is built.
package main

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"sync"
)

func main() {
	if len(os.Args) > 1 {
		crash()
	}
	debug.SetGCPercent(5)
	fmt.Println("deep:", deep(300, &node{}))
	fmt.Println("goroutines:", goroutines())
	fmt.Println("barriers:", barriers())
	fmt.Println("types:", types())
	fmt.Println(copies())
	fmt.Println("routines:", routines(), growth())
	fmt.Println("leaves:", loops(counting(100)), loops(counting(250)), leafPanics())
	fmt.Println("callback:", throughHost(func() int { return tall(3000) }))
	fmt.Println("reflect:", reflect.ValueOf(&node{value: 7}).MethodByName("Collected").Interface().(func() int)())
	for _, fault := range faults {
		fmt.Println(survive(fault))
	}
	fmt.Println("wrappers:", recoversThroughWrapper(), recoversOneCallTooDeep())
	fmt.Println("goexit:", goexit())
}

//go:noinline
func crash() { panic("on purpose") }

type node struct {
	value int
	next  *node
}

func (n *node) Collected() int { collect(); return n.value }

var garbage *node

// collect overwrites every node that the collector takes to be dead.
func collect() {
	runtime.GC()
	for range 2000 {
		garbage = &node{value: -1 << 20}
	}
}

//go:noinline
func newNode(value int) *node { return &node{value: value} }

// deep holds pointers to the heap and into the stack in every frame, while the stack grows, moves and shrinks.
func deep(n int, parent *node) int {
	if n == 0 {
		return tall(5000)
	}
	var padding [200]int
	padding[n%200] = n
	local := node{value: n, next: newNode(n)}
	first := newNode(n)
	if n%60 == 0 {
		collect()
	}
	sum := first.value
	second := newNode(n)
	sum += deep(n-1, &local)
	parent.value++
	if n%100 == 0 {
		collect()
	}
	return sum + second.value + local.value + local.next.value + padding[n%200]
}

func tall(n int) int {
	if n == 0 {
		collect()
		return 0
	}
	kept := newNode(1)
	return tall(n-1) + kept.value
}

func goroutines() (sum int) {
	results := make(chan *node)
	var group sync.WaitGroup
	for i := range 20 {
		group.Go(func() {
			var list *node
			for j := range 200 {
				list = &node{i + j, list}
				if j%50 == 0 {
					runtime.Gosched()
				}
			}
			results <- list
		})
	}
	go func() { group.Wait(); close(results) }()
	for list := range results {
		for collect(); list != nil; list = list.next {
			sum += list.value
		}
	}
	return sum
}

type holder struct {
	left, right *node
	turns       int
}

// barriers moves the only pointers to some nodes between holders, while the collector marks.
func barriers() (sum int) {
	holders := make([]*holder, 20000)
	for i := range holders {
		holders[i] = &holder{left: newNode(i), right: newNode(2 * i)}
	}
	for i := range 400000 {
		a, b := holders[i%len(holders)], holders[i%7919*13%len(holders)]
		a.left, a.right, b.left, a.turns = b.left, &node{value: a.right.value + i%3}, a.left, a.turns+i%5
	}
	collect()
	for i, h := range holders {
		sum += i%7*h.left.value + h.right.value + h.turns
	}
	return sum
}

type (
	named    int
	unnamed  struct{ n int8 } // No code takes the address of this type, which reflect finds in parts.
	parts    struct{ Field []unnamed }
	stringer interface{ String() string }
)

func (named) String() string   { return "named" }
func (unnamed) String() string { return "unnamed" }

// types switches on the hashes of types, and uses one that has lost its hash.
func types() (names []string) {
	found := reflect.Zero(reflect.TypeFor[parts]().Field(0).Type.Elem()).Interface()
	for _, v := range []any{1, "", 1.5, named(1), &node{}, []int{}, found, parts{}} {
		switch v := v.(type) {
		case int, string, float64, *node, []int, uint8:
			names = append(names, "plain")
		case stringer:
			switch v.(type) {
			case named, *named, reflect.Kind, reflect.ChanDir, *reflect.Value:
				names = append(names, "known")
			}
			names = append(names, v.String())
		}
	}
	return names
}

//go:noinline
func assign(to, from *[6]int) { *to = *from }

func copies() (up, down, zeroed [8]int) {
	up = [8]int{1, 2, 3, 4, 5, 6, 7, 8}
	down, zeroed = up, up
	assign((*[6]int)(up[2:]), (*[6]int)(up[:]))
	assign((*[6]int)(down[:]), (*[6]int)(down[2:]))
	*(*[6]int)(zeroed[1:]) = [6]int{}
	return up, down, zeroed
}

var (
	nothing *node
	zero    int
	three   = make([]int, 3)
)

var faults = []func() int{
	func() int { return nothing.value },
	func() int { return three[zero+5] },
	func() int { return len(three[:zero+4]) },
	func() int { return 1 / zero },
	func() int { return any("").(int) },
	func() int { defer func() { panic(errors.New("second")) }(); panic("first") },
	func() int {
		for n := range func(yield func(int) bool) { yield(1); yield(2) } {
			defer collect()
			zero = three[n+1]
		}
		return 0
	},
}

// survive collects while the panicking frames are on the stack, and again once they are gone.
func survive(fault func() int) (outcome string) {
	before, after := newNode(1), newNode(2)
	defer func() { collect(); outcome += fmt.Sprint(" ", after.value) }()
	defer func() { collect(); outcome = fmt.Sprint(recover(), " ", before.value) }()
	return fmt.Sprint(fault() + nothing.value)
}

func catch(caught *bool)        { *caught = recover() != nil }
func catchInlined(caught *bool) { catch(caught) }

func recoversThroughWrapper() (caught bool) {
	defer catch(&caught)
	panic(1)
}

// recoversOneCallTooDeep must not, though the frame between is inlined into the defer's wrapper.
func recoversOneCallTooDeep() (caught bool) {
	defer func() { _ = recover() }()
	defer catchInlined(&caught)
	panic(1)
}

func goexit() any {
	done := make(chan any)
	go func() {
		defer close(done)
		defer func() { done <- recover() }()
		defer panic("while exiting")
		runtime.Goexit()
	}()
	return <-done
}
