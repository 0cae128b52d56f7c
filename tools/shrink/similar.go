package main

import (
	"encoding/binary"
	"slices"
)

// gzip finds a repeat only within its window, so functions that have much in common should be neighbours.
const gzipWindow = 32 << 10

// A phrase is the hash of phraseSize bytes of code.
type phrase uint64

// These gave the smallest module.
const (
	phraseSize = 10
	maxHolders = 200 // A phrase in more functions than this is likely to be in the window anyway.
)

// phrasesOf returns half of the phrases of a body. Which are taken depends on their content alone.
func phrasesOf(body []byte) (sample []phrase) {
	const mixer = 0x9e3779b97f4a7c15 // 2⁶⁴ divided by the golden ratio.
	for ; len(body) >= phraseSize; body = body[1:] {
		hash := (binary.LittleEndian.Uint64(body)*mixer>>7 ^ binary.LittleEndian.Uint64(body[phraseSize-8:])) * mixer
		if hash>>63 == 0 {
			sample = append(sample, phrase(hash))
		}
	}
	slices.Sort(sample)
	return slices.Compact(sample)
}

// A window knows how much of each function the latest code has said already. It numbers the phrases.
type window struct {
	phrases [][]int // Of each function.
	holders [][]int // For each phrase, the functions that have it.
	inside  []int   // For each phrase, how many functions in the window have it.
	shared  []int   // For each function, how many of its phrases are in the window.
}

func newWindow(bodies [][]byte) *window {
	holders := map[phrase][]int{}
	for index, body := range bodies {
		for _, p := range phrasesOf(body) {
			holders[p] = append(holders[p], index)
		}
	}
	w := &window{phrases: make([][]int, len(bodies)), shared: make([]int, len(bodies))}
	for _, functions := range holders {
		if len(functions) == 1 || len(functions) > maxHolders {
			continue
		}
		for _, index := range functions {
			w.phrases[index] = append(w.phrases[index], len(w.holders))
		}
		w.holders = append(w.holders, functions)
	}
	w.inside = make([]int, len(w.holders))
	return w
}

// move takes a function into the window, with a step of 1, or out of it, with -1.
func (w *window) move(index, step int) {
	for _, p := range w.phrases[index] {
		wasInside := w.inside[p] > 0
		w.inside[p] += step
		if wasInside == (w.inside[p] > 0) {
			continue
		}
		for _, holder := range w.holders[p] {
			w.shared[holder] += step
		}
	}
}

// best returns the place, among the candidates, of the one that has the largest part of its phrases in the window.
func (w *window) best(candidates []int) (place int) {
	bestShared, bestTotal := 0, 1
	for i, index := range candidates {
		shared, total := w.shared[index], len(w.phrases[index])
		if shared*bestTotal > bestShared*total {
			place, bestShared, bestTotal = i, shared, total
		}
	}
	return place
}

// similarOrder returns the indexes of the bodies: those that are given first, then always the most like the latest.
func similarOrder(bodies [][]byte, first []int) []int {
	var order, waiting []int
	for index := range bodies {
		if !slices.Contains(first, index) {
			waiting = append(waiting, index)
		}
	}
	w := newWindow(bodies)
	oldest, size := 0, 0
	for len(waiting) > 0 {
		place := w.best(waiting)
		next := waiting[place]
		waiting = slices.Delete(waiting, place, place+1)
		order = append(order, next)
		w.move(next, 1)
		size += len(bodies[next])
		for ; size-len(bodies[order[oldest]]) > gzipWindow; oldest++ {
			w.move(order[oldest], -1)
			size -= len(bodies[order[oldest]])
		}
	}
	return slices.Concat(first, order)
}
