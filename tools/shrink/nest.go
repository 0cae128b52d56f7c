package main

import "slices"

// nestConditions turns jumps over code that has no label into ifs around that code. Their label then
// needs no block at the top of the function and no pc, and the engine sees that nothing else leads there.
func nestConditions(code []instruction, entered []int64) (out []instruction) {
	jumps := countJumps(code)
	for _, in := range code {
		if in.op != label || slices.Contains(entered, in.a) {
			out = append(out, in)
			continue
		}
		skips := jumpsSinceLabel(out, in.a)
		for _, at := range skips {
			out = slices.Replace(out, at, at+1, plain(i32Eqz), plain(opIf))
			out = append(out, plain(opEnd))
		}
		if len(skips) < jumps[in.a] {
			out = append(out, in)
		}
	}
	return out
}

// jumpsSinceLabel returns where code jumps to target on a condition, the last place first.
// It looks back to the last label, and not into blocks.
func jumpsSinceLabel(code []instruction, target int64) (places []int) {
	depth := 0
	for at, in := range slices.Backward(code) {
		switch {
		case in.op == label:
			return places
		case in.op == opEnd:
			depth++
		case in.op.opensBlock():
			depth--
		case depth == 0 && in == with(jumpIf, target):
			places = append(places, at)
		}
	}
	return places
}

// countJumps returns how many jumps lead to each label.
func countJumps(code []instruction) map[int64]int {
	jumps := map[int64]int{}
	for _, in := range code {
		if in.op.isJump() {
			jumps[in.a]++
		}
	}
	return jumps
}
