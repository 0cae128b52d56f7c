//go:build unix

// Bench measures berlens beside its peers, and on hostile input, and prints the tables of docs/performance.md.
// Run it with make bench, on a machine that is otherwise idle. Arguments choose among peers, streaming and shapes.
// To keep the inputs for profiling, name a folder in BENCH_INPUTS.
package main

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const command = "bin/berlens"

func main() {
	log.SetFlags(0)
	if len(os.Args) > 2 && os.Args[1] == "watch" {
		watch(os.Args[2:])
		return
	}
	folder := os.Getenv("BENCH_INPUTS")
	if folder == "" {
		folder = must(os.MkdirTemp("", "berlens-bench-"))
		defer os.RemoveAll(folder)
	}
	for _, part := range []struct {
		name string
		run  func(folder string)
	}{{"peers", comparePeers}, {"streaming", measureStreaming}, {"shapes", measureShapes}} {
		if len(os.Args) == 1 || slices.Contains(os.Args, part.name) {
			part.run(folder)
			fmt.Println()
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A cost is what one process took.
type cost struct{ seconds, megabytes float64 }

func costOf(figures []float64) cost { return cost{seconds: figures[0], megabytes: figures[1]} }

func (c cost) String() string { return fmt.Sprintf("%.2f s, %.0f MB", c.seconds, c.megabytes) }

// watch runs a program and prints its cost. Linux counts a parent's memory
// towards its child's peak, so the parent has to be this small process.
func watch(args []string) {
	child := exec.Command(args[0], args[1:]...)
	child.Stdin = os.Stdin
	start := time.Now()
	if err := child.Run(); child.ProcessState == nil || child.ProcessState.ExitCode() < 0 {
		log.Fatal(args[0], ": ", err)
	}
	peak := float64(child.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	fmt.Println(time.Since(start).Seconds(), peak/1e6)
}

// measure runs a program with its output thrown away.
func measure(stdin io.Reader, args ...string) cost {
	figures := numbers(stdin, append([]string{must(os.Executable()), "watch"}, args...)...)
	return costOf(figures)
}

// numbers runs a program, and returns the numbers on the last line that it prints.
func numbers(stdin io.Reader, args ...string) (figures []float64) {
	child := exec.Command(args[0], args[1:]...)
	child.Stdin, child.Stderr = stdin, os.Stderr
	out := bytes.TrimSpace(must(child.Output()))
	for _, word := range strings.Fields(string(out[bytes.LastIndexByte(out, '\n')+1:])) {
		figures = append(figures, must(strconv.ParseFloat(word, 64)))
	}
	return figures
}

func row(cells ...any) {
	for _, cell := range cells {
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}

func head(cells ...any) {
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
