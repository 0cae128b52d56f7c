// Command berlens inspects BER and Z39.50: pasted hex, packet captures and MARC files.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"unicode"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/schema"
)

// Exit statuses.
const (
	exitSound  = 0
	exitFaulty = 1 // An error finding, or a difference.
	exitUnable = 2 // A wrong call, or nothing readable.
)

// A command runs with its arguments, and returns its exit status.
type command func(args []string) (int, error)

var commands = map[string]command{"decode": decode, "encode": encode, "diff": diff, "serve": serve, "tap": runTap}

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	if len(args) == 0 {
		fmt.Fprint(os.Stderr, usage)
		return exitUnable
	}
	switch args[0] {
	case "help", "--help", "-help", "-h":
		fmt.Print(usage)
		return exitSound
	case "version", "--version", "-version":
		fmt.Println("berlens", decoder.Version)
		return exitSound
	}
	chosen := commands[args[0]]
	if chosen == nil {
		chosen = decodeByDefault
	} else {
		args = args[1:]
	}
	status, err := chosen(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Print(usage)
		return exitSound
	case err != nil:
		printError(err)
		return exitUnable
	}
	return status
}

// printError prints an error, which may quote a file, so that it cannot steer the terminal.
func printError(err error) {
	text := err.Error()
	if fault, ok := errors.AsType[*schema.Error](err); ok && fault.Source != "" {
		text += "\n" + pointAt(fault.Source, fault.Column)
	}
	fmt.Fprintln(os.Stderr, "berlens:", strings.Map(replaceControl, text))
}

func replaceControl(c rune) rune {
	if c != '\n' && c != '\t' && (unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c)) {
		return unicode.ReplacementChar
	}
	return c
}

// pointAt returns a line of source, or the part of it around a column, with a caret under that column.
func pointAt(source string, column int) string {
	const reach = 100
	line := []rune(strings.ReplaceAll(strings.TrimRight(source, "\r"), "\t", " "))
	at := min(max(column-1, 0), len(line))
	from, to := max(at-reach, 0), min(at+reach, len(line))
	caret := strings.Repeat(" ", at-from) + "^"
	return "  " + string(line[from:to]) + "\n  " + caret
}
